"""The study area: its grid of counts, and the ways to connect and divide its cells."""
