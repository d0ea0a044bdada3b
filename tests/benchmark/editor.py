"""Just enough of an editor to time the language server."""
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import IO, Any

EDITS = 20


def send(server: IO[bytes], **message: Any) -> None:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    server.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.flush()


def receive(server: IO[bytes]) -> dict[str, Any]:
    length = 0
    while header := server.readline().strip():
        if header.lower().startswith(b"content-length:"):
            length = int(header.split(b":")[1])
    if length == 0:
        sys.exit("the language server ended")
    return json.loads(server.read(length))


def await_diagnostics(server: IO[bytes], version: int, failing: bool) -> None:
    while True:
        message = receive(server)
        if message.get("method") == "textDocument/publishDiagnostics":
            published = message["params"]
            if published.get("version", version) == version and bool(published["diagnostics"]) == failing:
                return


def seconds_to_diagnostics(binary: str, file: Path, right: str, wrong: str) -> float:
    """The median wait after an edit that replaces the first `right` by `wrong`, or puts it back."""
    text, uri = file.read_text(), file.as_uri()
    times = []
    with subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        send(server.stdin, id=1, method="initialize", params={"capabilities": {}})
        receive(server.stdout)
        send(server.stdin, method="initialized", params={})
        document = {"uri": uri, "languageId": "wisl", "version": 0, "text": text}
        send(server.stdin, method="textDocument/didOpen", params={"textDocument": document})
        await_diagnostics(server.stdout, 0, failing=False)
        for version in range(1, EDITS + 1):
            failing = version % 2 == 1
            # No two versions of the function are the same, so each must be proved again.
            edited = text.replace(right, f"edit := {version}; {wrong if failing else right}", 1)
            change = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": edited}]}
            start = time.perf_counter()
            send(server.stdin, method="textDocument/didChange", params=change)
            await_diagnostics(server.stdout, version, failing)
            times.append(time.perf_counter() - start)
        send(server.stdin, id=2, method="shutdown")
        send(server.stdin, method="exit")
        server.communicate()
    return statistics.median(times)
