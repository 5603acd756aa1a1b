"""Text for readers: markup, formulas, blocks, and the layout of a proof."""
