"""Files that are read and written. Readers and writers each stand in one table."""
