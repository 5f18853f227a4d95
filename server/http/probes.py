"""The pages for probes, `/healthz` and `/readyz`, and `/metrics` for Prometheus."""

from prometheus_client.exposition import choose_encoder
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from taktline.server.monitoring.health import Health
from taktline.server.monitoring.metrics import REGISTRY
from taktline.server.security.tokens import Tokens

CHALLENGE = {"WWW-Authenticate": 'Bearer realm="taktline"'}


def probe_routes(health: Health) -> list[Route]:
    """The probes need no token, as a call to the health service needs none."""

    async def is_alive(request: Request) -> Response:
        return PlainTextResponse("ok\n")

    async def is_ready(request: Request) -> Response:
        obstacles = "; ".join(sorted(health.obstacles))
        return PlainTextResponse(f"{obstacles or 'ok'}\n", 503 if obstacles else 200)

    return [Route("/healthz", is_alive), Route("/readyz", is_ready)]


def metrics_route(tokens: Tokens | None) -> Route:
    """The page of metrics, which asks for one of the tokens if there are any."""

    def scrape(request: Request) -> Response:
        if tokens and not tokens.name_of(request.headers.get("authorization", "")):
            return PlainTextResponse("this page needs a token\n", 401, CHALLENGE)
        encode, content_type = choose_encoder(request.headers.get("accept", ""))
        return Response(encode(REGISTRY), media_type=content_type)

    return Route("/metrics", scrape)
