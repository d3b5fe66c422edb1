"""The explorer: `state` is its one state, `page` puts it together, and the rest are its views."""
