"""CREAM with probabilistic linguistic answers and minimum conflict consensus (Xu et al. 2024)."""
