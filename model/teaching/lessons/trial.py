"""The released name of `ClearedLesson`, which tests/released imports."""

from model.teaching.lessons.cleared import ClearedLesson as Trial

__all__ = ["Trial"]
