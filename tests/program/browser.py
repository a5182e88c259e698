"""Headless Chromium, driven through its DevTools pipe, which needs no further package."""

import json
import os
import subprocess
import tempfile

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--window-size=1240,1000",
    "--enable-unsafe-swiftshader",
    "--use-angle=swiftshader",
    # Only WebGL needs the emulated graphics card. All else is drawn faster without it.
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-accelerated-2d-canvas",
    "--disable-background-networking",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # The sandbox does not start for root, or in most containers.
    "--no-sandbox",
]


class Browser:
    def __init__(self, *flags):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        command = [os.environ.get("CHROMIUM", "chromium"), *FLAGS, *flags]
        command.append(f"--user-data-dir={self.profile.name}")
        # Chromium reads from descriptor 3 and writes to 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Chromium does not start with a sanitizer that was loaded for Python.
            env=os.environ | {"LD_PRELOAD": ""},
        )
        self.unread = b""
        self.n_calls = 0
        self.events = []
        self.session = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        """Chromium ends when its pipe does."""
        self.process.communicate(timeout=60)
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            chunk = self.process.stdout.read1(1 << 20)
            if not chunk:
                raise RuntimeError("Chromium has ended.")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **parameters):
        self.n_calls += 1
        message = {"id": self.n_calls, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.n_calls:
            pass
        if "error" in reply:
            raise RuntimeError(reply["error"])
        return reply["result"]

    def open(self, file, wishes=""):
        for address in ("about:blank", f"{file.as_uri()}#{wishes}"):
            self.events.clear()
            if failure := self.call("Page.navigate", url=address).get("errorText"):
                raise RuntimeError(f"{address}: {failure}")
            while not self.received("Page.loadEventFired"):
                self.receive()
        self.settle()

    def settle(self):
        """Wait until the page has been painted."""
        self.evaluate("new Promise(f => requestAnimationFrame(() => requestAnimationFrame(f)))")

    def evaluate(self, script):
        reply = self.call(
            "Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True
        )
        if "exceptionDetails" in reply:
            raise RuntimeError(reply["exceptionDetails"])
        return reply["result"].get("value")

    def received(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def complaints(self):
        """Exceptions, errors on the console, and requests for anything but the page itself."""
        calls = self.received("Runtime.consoleAPICalled")
        entries = [event["entry"] for event in self.received("Log.entryAdded")]
        requests = [event["request"]["url"] for event in self.received("Network.requestWillBeSent")]
        return [
            *self.received("Runtime.exceptionThrown"),
            *(call["args"] for call in calls if call["type"] in ("error", "warning")),
            *(entry for entry in entries if entry["level"] == "error"),
            *(url for url in requests[1:] if not url.startswith("data:")),
        ]
