"""The searches for the Hausdorff dimension: measures and cycles below it, and bounds above."""
