"""Opens a report in headless Chromium, and drives it over the DevTools pipe."""
import json
import os
import subprocess


class Browser:
    """One Chromium, which shows one page at a time."""

    def __init__(self, profile):
        (theirs_in, ours_out), (ours_in, theirs_out) = os.pipe(), os.pipe()
        self.process = subprocess.Popen(
            ["bash", "-c", f'exec "$@" 3<&{theirs_in} 4>&{theirs_out}', "-", "chromium",
             "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
             "--remote-debugging-pipe", f"--user-data-dir={profile}"],
            pass_fds=(theirs_in, theirs_out), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.close(theirs_in)
        os.close(theirs_out)
        self.sink, self.source = open(ours_out, "wb", 0), open(ours_in, "rb", 0)
        self.unread, self.events, self.calls, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ["Page", "Runtime", "Log", "Network"]:
            self.call(f"{domain}.enable")

    def show(self, path):
        self.resize(1200)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.events.append(self.receive())

    def close(self):
        self.sink.close()  # which tells Chromium to quit
        self.process.wait()
        self.source.close()

    def receive(self):
        while b"\0" not in self.unread:
            more = self.source.read(1 << 16)
            if not more:
                raise EOFError("Chromium has gone")
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.sink.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.calls:
            self.events.append(message)
        return message["result"]

    def seen(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        return answer["result"]["value"]

    def count(self, selector):
        return self.value(f"document.querySelectorAll({json.dumps(selector)}).length")

    def resize(self, width):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=2000,
                  deviceScaleFactor=1, mobile=False)

    def mouse(self, kind, selector, across=0, **more):
        """At the middle of an element, or that far to its right."""
        box = self.value(
            f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
        self.call("Input.dispatchMouseEvent", type=kind, x=box["x"] + box["width"] / 2 + across,
                  y=box["y"] + box["height"] / 2, **more)

    def drag(self, selector, across):
        self.mouse("mouseMoved", selector)
        for kind, way in [("mousePressed", 0), ("mouseMoved", across), ("mouseReleased", across)]:
            self.mouse(kind, selector, way, button="left", buttons=1, clickCount=1)

    def choose(self, selector, value, event):
        self.value(f"(control => (control.value = {json.dumps(value)}, control.dispatchEvent("
                   f"new Event('{event}'))))(document.querySelector({json.dumps(selector)}))")

    def hover(self, selector):
        """Points at an element, and gives what the plots then show."""
        self.mouse("mouseMoved", selector)
        return self.value("[...document.querySelectorAll('.readout')].map(r => r.textContent)"
                          ".join('')")

    def complaints(self):
        return self.seen("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")

    def requests(self):
        urls = [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]
        return [url for url in urls if not url.startswith("data:")]
