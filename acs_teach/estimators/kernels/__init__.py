"""The numerical work behind the estimators, and what it works on. Read the estimators first."""
