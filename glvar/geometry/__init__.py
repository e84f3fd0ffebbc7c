"""The floating half: fibres, columns, chains and measures, from which every route starts."""
