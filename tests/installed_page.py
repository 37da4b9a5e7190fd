"""For install.sh: the castin beside this Python serves all of the page, and checks the folder's model."""

import asyncio
import subprocess
import sys
from pathlib import Path

import aiohttp

STATIC = Path(__file__).parents[1] / "plugin" / "castin_plugin" / "web" / "static"


async def visit(link):
    base = link.replace("?token=", "")
    names = [path.relative_to(STATIC).as_posix() for path in STATIC.rglob("*.*") if path.suffix != ".html"]
    async with aiohttp.ClientSession(raise_for_status=True) as session:
        for url in (link, *(f"{base}/static/{name}" for name in ("three.js", *names))):
            async with session.get(url) as response:
                assert await response.read(), url
        async with session.ws_connect(f"{base}/events", max_msg_size=0) as socket:
            while (event := await socket.receive_json(timeout=120))["topic"] != "summary" or not event[
                "value"
            ]:
                assert event["topic"] != "state" or not event["value"]["error"], event
            assert event["value"]["status"] == "FAIL"


command = [Path(sys.executable).with_name("castin"), "view", sys.argv[1], "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
    try:
        asyncio.run(visit(process.stdout.readline().split()[-1]))
    finally:
        process.terminate()
