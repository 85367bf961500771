"""Turn a report's parts into shapes, SVG, LaTeX, Typst and text."""
