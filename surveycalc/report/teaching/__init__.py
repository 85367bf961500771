"""What a class does with a report: practise its steps, and compare two states."""
