"""Tables to read, and what they should come to."""

import math
from pathlib import Path

import pytest

from portfolio import InputError, read_instance

SAMPLES = Path(__file__).parent / "samples"
STOPS = """\
name,lat,lon,size,service,needs
Depot,60.1699,24.9444,,,
Café,60.17664,24.94521,1.25,2,cold
007,60.17368,24.94024,8,3.5,
Mill,60.17593,24.94649,3.5,0,
"""
FLEET = """\
name,capacity,speed,skills,start,end
Van,80,14,cold,Depot,Depot
Bike,25.5,18,,Depot,none
"""
PLANE = "name,x,y\nDepot,0,0\nA,3,4\nB,-6,8\n"


class Desk:
    """Writes files and reads them. `notices` are those of the last reading."""

    def __init__(self, folder):
        self.folder, self.notices = folder, []

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, stops, **options):
        """`stops`, `fleet` and `matrix` may be a file's content."""
        for option in ("fleet", "matrix"):
            if isinstance(options.get(option), str | bytes):
                options[option] = self.write(f"{option}.csv", options[option])
        if isinstance(stops, str | bytes):
            stops = self.write("town.csv", stops)
        self.notices = []
        return read_instance(stops, warn=self.notices.append, **options)

    def refusal(self, stops, **options):
        with pytest.raises(InputError) as caught:
            self.read(stops, **options)
        assert str(caught.value).isprintable()
        return str(caught.value).replace(f"{self.folder}/", "")

    def noticed(self, text):
        return any(text in notice for notice in self.notices)


def essence(instance):
    return instance.fingerprint, instance.names, instance.courier_names, instance.unit


def haversine(first, second):
    (lon1, lat1), (lon2, lat2) = (map(math.radians, point) for point in (first, second))
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    return (
        2 * 6371008.8 * math.asin(math.sqrt(north**2 + math.cos(lat1) * math.cos(lat2) * east**2))
    )
