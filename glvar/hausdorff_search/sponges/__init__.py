"""The Hausdorff dimension of a sponge, between a measure and a potential. See docs/hausdorff.md."""
