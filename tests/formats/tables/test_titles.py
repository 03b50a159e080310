"""What titles mean, whatever their language, case and joints."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portfolio.formats.tables.titles import released
from portfolio.formats.tables.titles.roles import NAMING, Certainty, Topic, meaning
from portfolio.formats.tables.titles.rules import suggested_rule
from portfolio.formats.tables.titles.words import folded, words_of

STOPS = {
    "earliest": "earliest|Deliver from|READY TIME|tw_start|horaire début 1|Opens",
    "latest": "latest|Deliver by|TimeTo|DUE DATE|Deadline|Spätestens",
    "finish_by": "finish_by",
    "window": "window|Time window|Zeitfenster|Delivery slot",
    "lat": "Breitengrad|Latitud|leveysaste|Szerokość geograficzna|customerLat|GPS_LAT|Lat (°)",
    "lon": "Längengrad|Laengengrad|pituusaste|drop_lng|deliverylongitude|Długość geograficzna",
    "x": "XCOORD.|pos_x|X-Koordinate|coordonnée X",
    "long name": "Kundenname|Nom du client|CustomerName|nombre del cliente",
    "id": "CUST NO.|delivery_id|Auftragsnummer|N° commande|orderID",
    "is_depot": "is_depot|IsDepot",
    "size": "Menge|Quantité|DEMAND|Order Qty|cantidad",
    "size kg": "Gewicht (kg)|Poids en kg|parcelWeightKg|weightkg|Peso [kg]|delivery_kg|SizeKg",
    "size m3": "Volumen (m³)|volume_cbm",
    "size pallets": "No. of pallets|num_pallets",
    "size bags": "size_bags|DemandBags",
    "service": "Servicezeit|Tiempo de servicio|unloading time|ServiceTime|temps de service",
    "service min": "ServiceTimeMinutes|Durée (min)|Entladezeit in Minuten|palveluaika min",
    "service s": "service_seconds|Stop time (sec)",
    "needs": "Required Skills|Compétences requises",
}
FLEET = {
    "shift_start": "shift_start|AvailableFrom|EarliestStartTime",
    "leave_by": "leave_by|LatestStartTime",
    "shift_end": "shift_end|End time|Schichtende",
    "max_length": "max_length|MaxTotalTime|Max duration",
    "max_length h": "Max hours",
    "break": "break|Lunch|Break duration",
    "break_window": "break_window",
    "reload_time": "reload_time",
    "capacity": "max_capacity|vehicleCapacity|Kapazität|Capacité|MaxLoad|Charge utile",
    "capacity kg": "Max. load (kg)|Nutzlast kg|maxWeightKg|Ładowność [kg]",
    "max_stops": "MaxOrderCount|max. Stopps|stop limit|Paradas máximas",
    "speed km/h": "speed_kmph|Geschwindigkeit (km/h)|Vitesse moyenne km/h|AvgSpeedKph",
    "speed m/s": "speed (m/s)",
    "start": "StartDepotName|home_depot|Départ",
    "end": "EndDepotName|end_location",
    "start_lat": "start_lat|StartLatitude|depot_lat|lat|Start Breitengrad",
    "end_lon": "end_lng|EndLongitude",
    "count": "Anzahl|Number of vehicles|Nombre de véhicules",
    "long name": "Fahrer|Véhicule|DriverName",
}


@pytest.mark.parametrize(
    ("topic", "expected", "title"),
    [
        (topic, expected, title)
        for topic, table in ((Topic.STOPS, STOPS), (Topic.FLEET, FLEET))
        for expected, titles in table.items()
        for title in titles.split("|")
    ],
)
def test_a_title_is_read_by_its_words(topic, expected, title):
    found = meaning(title, topic)
    assert (f"{found.role} {found.unit}".strip(), found.certainty) == (expected, Certainty.SURE)


@pytest.mark.parametrize(
    ("topic", "title", "cell", "rule"),
    [
        (Topic.STOPS, "demand_pickup", "8", "pickups"),
        (Topic.STOPS, "pickup_lat", "52.1", "pickups"),
        (Topic.STOPS, "Érkezés", "8:00AM", "time windows"),
        (Topic.STOPS, "driverId", "7", "fixed couriers or orders of stops"),
        (Topic.STOPS, "Price per kg", "2", "costs"),
        (Topic.STOPS, "Weight class", "2", "size"),
        (Topic.STOPS, "Delivery type", "Pick-up", "pickups"),
        (Topic.FLEET, "Battery capacity kWh", "60", "limits on a tour's length"),
        (Topic.FLEET, "Vehicle weight", "2100", "capacity"),
        (Topic.FLEET, "Speed (m/min)", "300", "speed"),
    ],
)
def test_what_only_resembles_a_role_is_not_read_but_named(topic, title, cell, rule):
    assert meaning(title, topic) is None
    assert suggested_rule(title, [cell], topic).name == rule


@pytest.mark.parametrize(
    "title", ["Delivery charge", "Last order", "Phone", "T", "Colour", "Notes"]
)
def test_other_titles_mean_nothing(title):
    assert meaning(title, Topic.STOPS) is None


def test_case_and_joints_do_not_matter():
    spellings = ["max load kg", "MaxLoadKg", "maxloadkg", "MAX_LOAD_KG", "Max. load (kg)"]
    assert {tuple(word.text for word in words_of(each)) for each in spellings} == {
        ("max", "load", "kg")
    }


def in_real_words(pattern):
    times = r"(?:_(?:in_)?(?:s|secs?|seconds?|mins?|minutes?|h|hours?|hrs?))?"
    return pattern.replace(r"\w+", "(?:bags|1|kg|big_box)").replace(released.TIME, times)


@pytest.mark.parametrize(
    ("topic", "pattern"),
    [
        (topic, in_real_words(pattern))
        for topic, roles in released.PATTERNS.items()
        for patterns in roles.values()
        for pattern in ([patterns] if isinstance(patterns, str) else patterns)
    ],
)
@settings(max_examples=25, derandomize=True, deadline=None)
@given(data=st.data())
def test_every_released_title_keeps_its_role_and_its_sizes_unit(topic, pattern, data):
    title = data.draw(st.from_regex(pattern, fullmatch=True))
    then, now = released.meaning(title, topic), meaning(title, topic)
    assert now.certainty is Certainty.SURE
    assert now.role == then.role or {now.role, then.role} <= set(NAMING)
    assert now.unit == then.unit or then.role in ("service", "speed")
    assert bool(now.unit) == bool(then.unit)


def test_any_text_has_a_meaning_or_none():
    rng, pieces = random.Random(0), [*"aAßİ²_ /0é\0\u0301中", "max", "Lat", "kg", "size", "min"]
    titles = ["".join(rng.choices(pieces, k=rng.randint(0, 60) // 9)) for _ in range(2000)]
    found = {meaning(title, topic) is None for title in titles for topic in Topic}
    assert found == {True, False}
    assert all(folded(title).isprintable() for title in titles)
