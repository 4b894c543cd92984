"""The whole group O(L): few generators, words in them, orbits and stabilizers."""
