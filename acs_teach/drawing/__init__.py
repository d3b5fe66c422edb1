"""Maps and plots as plain shapes and words, which a widget or an SVG file then shows."""
