"""The paper's case study (its section 6): random scenarios, and sweeps over them."""
