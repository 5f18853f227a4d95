"""The engines that find balances fast: construction, local search and genetic search."""
