from portfolio.race.ring import TourRing


def two_ends():
    memory = memoryview(bytearray(TourRing.BYTES))
    return TourRing(memory), TourRing(memory)


def test_each_reader_gets_each_tour_once():
    writer, reader = two_ends()
    writer.write([[0, 4999], [], [2, -1, 3]])
    writer.write([[7]])
    assert reader.read() == writer.read() == [(0, 4999), (2, -1, 3), (7,)]
    assert reader.read() == []


def test_a_slow_reader_gets_the_latest_tours_whole():
    writer, reader = two_ends()
    for item in range(600):
        writer.write([[item] * 1000])
    tours = reader.read()
    assert 500 < len(tours) < 600
    assert tours == [(item,) * 1000 for item in range(600 - len(tours), 600)]
