"""A single step as an exercise."""

from surveycalc.report.teaching.practice import exercises


def blanked(step, earlier=()):
    return exercises([*earlier, step])[-1].step


def questions(step):
    return exercises([step])[0].questions
