import os
import socket

import pytest

from portfolio.race.line import Line


@pytest.fixture
def ends():
    one, other = socket.socketpair()
    with one, other:
        yield one, other


def test_messages_larger_than_the_socket_keep_their_order_and_their_descriptors(ends, tmp_path):
    sender, receiver = map(Line, ends)
    files = [os.open(tmp_path / str(number), os.O_CREAT) for number in range(6)]
    sent = [(bytes([n]) * size, files[2 * n : 2 * n + 2]) for n, size in enumerate([1, 10**6, 9])]
    for message, descriptors in sent:
        sender.send(message, descriptors)
    assert sender.has_unsent
    received = []
    while sender.has_unsent:
        assert list(sender.exchange()) == []
        received += receiver.exchange()
    assert [message for message, _ in received] == [message for message, _ in sent]
    copies = [descriptor for _, descriptors in received for descriptor in descriptors]
    assert all(os.path.sameopenfile(*pair) for pair in zip(files, copies, strict=True))
    for descriptor in files + copies:
        os.close(descriptor)


def test_a_message_that_comes_byte_by_byte_is_given_once_it_is_whole(ends):
    one, other = ends
    Line(one).send("hello")
    *most, last = other.recv(1000)
    receiver = Line(other)
    for byte in most:
        one.send(bytes([byte]))
        assert list(receiver.exchange()) == []
    one.send(bytes([last]))
    assert list(receiver.exchange()) == [("hello", [])]


def test_the_last_words_come_before_the_end(ends):
    sender, receiver = map(Line, ends)
    sender.send("bye")
    sender.close()
    messages = receiver.exchange()
    assert next(messages) == ("bye", [])
    with pytest.raises(EOFError):
        next(messages)
