"""Planning for one aircraft or a whole fleet, and what-if probes."""
