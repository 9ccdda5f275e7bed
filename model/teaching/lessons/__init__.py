"""Lessons: small markets with sliders, a question and a text whose numbers come from the clearing.

lesson      what a lesson is made of             reading, checks   a folder -> a Lesson, or every problem
text        the marks in its text                quantities        what those marks can name
cleared     a lesson cleared at its sliders      shapes            the curves and domains in its pictures
marking     a student's answer against the model  search            a real hour where the same thing happens

docs/reference/lesson-format.md describes the files. Nothing in them is ever run as code.
"""
