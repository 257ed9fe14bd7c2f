"""Serves the form or the preview on the loopback interface, and nowhere else."""

import errno
import logging

import click
from flask import Flask
from waitress.server import TcpWSGIServer

_HOST = "127.0.0.1"
_WITHOUT_UPLOADS = 1_000_000  # bytes


def listen(app: Flask, port: int) -> tuple[TcpWSGIServer, str]:
    """A server that has yet to be run, and its address."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Waitress takes in a whole request before the app sees it. What is only a little too large gets the app's words.
    largest = 2 * (app.config["MAX_CONTENT_LENGTH"] or _WITHOUT_UPLOADS)
    try:
        server = TcpWSGIServer(app, host=_HOST, port=port, max_request_body_size=largest)
    except OSError as error:
        why = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise click.ClickException(f"cannot listen on port {port} ({why}): choose another with --port") from None
    assert server.socket
    return server, f"http://{_HOST}:{server.socket.getsockname()[1]}/"
