"""The questions that the designs answer. A page's menu groups them so, in this order."""

WHERE_TO_START = "Where should the survey start?"
WHAT_TO_SEARCH = "What should set off a search?"
HOW_MUCH_EFFORT = "How can the effort be kept in hand?"
MORE_PER_DRAW = "How can a few draws tell more?"

SURVEY_QUESTIONS = (WHERE_TO_START, WHAT_TO_SEARCH, HOW_MUCH_EFFORT, MORE_PER_DRAW)
