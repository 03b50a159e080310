"""Messages and descriptors between the coordinator and the launcher, with no waiting."""

import errno
import os
import pickle
import socket
import struct
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

_HEADER = struct.Struct("!IB")  # the bytes that follow, and the descriptors that go with them
_CHUNK = 1 << 16
_MOST_DESCRIPTORS = 64  # in one read
_NO_ROOM = (errno.EAGAIN, errno.ENOBUFS, errno.EMSGSIZE)


class Line:
    """One end of a socket pair. What cannot be sent yet, or has only half come, is kept.

    `multiprocess.reduction.sendfds` will not do: on macOS, and from Python 3.14 on, it waits for
    an answer, and takes it from whatever the other end sends next.
    """

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self._socket = end
        self._unsent: deque[tuple[bytes, Sequence[int]]] = deque()
        self._unread = bytearray()
        self._descriptors: deque[int] = deque()

    def fileno(self) -> int:
        return self._socket.fileno()

    @property
    def has_unsent(self) -> bool:
        return bool(self._unsent)

    def send(self, message: object, descriptors: Sequence[int] = ()) -> None:
        """The caller keeps the descriptors open until the other end has them."""
        data = pickle.dumps(message)
        self._unsent.append((_HEADER.pack(len(data), len(descriptors)) + data, descriptors))
        self._flush()

    def exchange(self) -> Iterator[tuple[Any, list[int]]]:
        """Send what now fits, and yield each whole message that has come, with its descriptors.

        Raises EOFError or OSError once the other end has closed.
        """
        self._flush()
        while True:
            if len(self._unread) >= _HEADER.size:
                size, count = _HEADER.unpack_from(self._unread)
                if len(self._unread) >= (end := _HEADER.size + size):
                    data = self._unread[_HEADER.size : end]
                    del self._unread[:end]
                    yield pickle.loads(data), [self._descriptors.popleft() for _ in range(count)]
                    continue
            if not self._read():
                return

    def _flush(self) -> None:
        while self._unsent:
            data, descriptors = self._unsent[0]
            try:
                if descriptors:
                    sent = socket.send_fds(self._socket, [data], descriptors)
                else:
                    sent = self._socket.send(data)
            except OSError as error:
                if error.errno in _NO_ROOM:
                    return
                raise
            if sent < len(data):
                self._unsent[0] = data[sent:], ()
            else:
                self._unsent.popleft()

    def _read(self) -> bool:
        try:
            data, descriptors, _, _ = socket.recv_fds(self._socket, _CHUNK, _MOST_DESCRIPTORS)
        except BlockingIOError:
            return False
        if not data:
            raise EOFError
        self._unread += data
        self._descriptors += descriptors
        return True

    def close(self) -> None:
        self._socket.close()
        while self._descriptors:
            os.close(self._descriptors.pop())
