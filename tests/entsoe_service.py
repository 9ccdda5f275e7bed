"""A stand-in for ENTSO-E's web API on loopback. Its answers are invented, but its rules are the service's."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

TOKEN = "0a1b2c3d-invented-token"
DK1, NO2, DE = "10YDK-1--------W", "10YNO-2--------T", "10Y1001A1001A82H"
MOST_A_MINUTE, BAN_S = 400, 600


def series(start, end, points, tag="quantity", step="PT60M", curve="A03", contract="A01", more=""):
    rows = "".join(f"<Point><position>{i}</position><{tag}>{v}</{tag}></Point>" for i, v in points.items())
    return (
        f"<TimeSeries><contract_MarketAgreement.type>{contract}</contract_MarketAgreement.type>{more}"
        f"<curveType>{curve}</curveType><Period><timeInterval><start>{start:%Y-%m-%dT%H:%MZ}</start>"
        f"<end>{end:%Y-%m-%dT%H:%MZ}</end></timeInterval><resolution>{step}</resolution>{rows}</Period>"
        "</TimeSeries>"
    )


def document(*parts):
    return (
        '<?xml version="1.0" encoding="UTF-8"?><Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:'
        f'451-3:publicationdocument:7:0">{"".join(parts)}</Publication_MarketDocument>'
    )


def acknowledgement(reason, status=200):
    body = (
        '<?xml version="1.0" encoding="UTF-8"?><Acknowledgement_MarketDocument '
        'xmlns="urn:iec62325.351:tc57wg16:451-1:acknowledgementdocument:7:0">'
        f"<Reason><code>999</code><text>{reason}</text></Reason></Acknowledgement_MarketDocument>"
    )
    return status, {}, body


NOTHING = acknowledgement("No matching data found for Data item Day-ahead Prices")
TOO_MANY = 429, {}, "Max allowed requests per minute from each unique IP is max up to 400 only"


def span(query):
    return tuple(pd.Timestamp(query[edge], tz="UTC") for edge in ("periodStart", "periodEnd"))


def usual(query):
    """Even flows and prices. The year's first two hours cost 1 more."""
    start, end = span(query)
    if query["documentType"] == "A44":  # with the day after the end, as the service gives it
        price = {DK1: 40.5, NO2: 30.25}.get(query["in_Domain"], 50)
        points = {1: price + 1, 3: price} if query["periodStart"].endswith("12312300") else {1: price}
        after = series(end, end + pd.Timedelta(days=1), {1: 999}, "price.amount")
        return 200, {}, document(series(start, end, points, "price.amount"), after)
    assert query["contract_MarketAgreement.Type"] == "A01"
    flow = {(NO2, DK1): "1,200", (DK1, DE): 300}.get((query["out_Domain"], query["in_Domain"]), 0)
    return 200, {}, document(series(start, end, {1: 5}, contract="A05"), series(start, end, {1: flow}))


class Clock:
    """Stands for the module `time`. It moves only when somebody sleeps."""

    def __init__(self):
        self.now, self.sleeps = 0.0, []

    def monotonic(self):
        return self.now

    time = monotonic

    def sleep(self, seconds):
        self.sleeps.append(seconds)
        self.now += seconds

    @property
    def waits(self):
        """The sleeps that do more than keep the pace."""
        return [seconds for seconds in self.sleeps if seconds >= 1]


class Service:
    """`answer` gives a status, headers and a body, or None to hang up. It sees only what the rules let by."""

    def __init__(self):
        self.clock, self.answer, self.closing = Clock(), usual, threading.Event()
        self.asked, self.times, self.too_long = [], [], []
        self.longest, self.refusal_status = pd.DateOffset(months=1), 200
        self.banned_until, self.to_the_banned = -1, TOO_MANY

    def respond(self, query):
        now = self.clock.now
        self.asked.append(query)
        self.times.append(now)
        if len(self.times) > MOST_A_MINUTE and now - self.times[-MOST_A_MINUTE - 1] < 60:
            self.banned_until = now + BAN_S
        if now < self.banned_until:
            return self.to_the_banned
        if query.get("securityToken") != TOKEN:
            return acknowledgement("Authentication failed.", 401)
        start, end = span(query)
        if end > start + self.longest:  # in UTC, so that even some calendar months are too long
            self.too_long.append(query)
            reason = f"Provided time interval ({start} - {end}) is larger than maximum allowed period"
            return acknowledgement(reason, self.refusal_status)
        return self.answer(query)


@contextmanager
def serving(service):
    """Gives the address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if answer := service.respond(dict(parse_qsl(urlsplit(self.path).query))):
                status, headers, body = answer
                self.send_response(status)
                for name, value in {"Content-Type": "text/xml", **headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/api"
        finally:
            service.closing.set()
            server.shutdown()
