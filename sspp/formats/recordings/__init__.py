"""Recorded traffic: the traffic library, OpenSky, readsb and dump1090."""
