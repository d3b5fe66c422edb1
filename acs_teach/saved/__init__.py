"""What users keep: scenes, links and field surveys. Released forms must always open."""
