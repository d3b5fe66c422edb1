"""One module for each lesson, named lessonNN, with its MINUTES, OBJECTIVES and QUESTIONS.

Handed-in work is marked against these. Once released, a question keeps its id and the wording of
its options, and an exercise keeps making the same problem from the same seed.
"""
