"""What a room is asked, and what its players answer. All of it is plain text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ClassPoll:
    key: str  # the same whenever this question is asked
    title: str
    text: str
    choices: tuple[str, ...]
    link: str = ""  # the path of the page that it comes from


@dataclass(frozen=True)
class Asked(ClassPoll):
    """A question in a room. The vote is open until the right choice, counted from 1, is revealed."""

    right: int | None = None
    answer: str = ""


@dataclass(frozen=True)
class HandIn:
    question: str
    answer: str
    correct: bool | None
    sentence: str
    link: str
