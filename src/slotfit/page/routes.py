"""The addresses below the token. Every POST leads back to the page, so a reload repeats nothing."""

from importlib.resources import files
from pathlib import PurePath
from urllib.parse import parse_qs, quote, unquote

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Route

from slotfit.page import actions, view
from slotfit.page.downloads import FORMS, plan_file, work_file
from slotfit.page.fields import in_page_words
from slotfit.page.guard import body_of
from slotfit.page.inputs import FILES
from slotfit.page.saving import SUFFIX
from slotfit.page.session import Session, error_message
from slotfit.writing.timetable.to_html import STYLE

PROGRESS_DELAY = 1.0  # A step that takes more seconds than this shows its progress.
MOST_FIELDS = 1000
FOLDER = files(__package__) / "static"
STATIC = {"page.css": "text/css", "page.js": "text/javascript", "icon.svg": "image/svg+xml"}


def routes_for(session: Session) -> list[Route]:
    def page(_: Request) -> Response:
        with session.wording():
            return HTMLResponse(view.render(session))

    def best(_: Request) -> Response:
        with session.wording():
            return HTMLResponse(view.best_so_far(session))

    def progress(_: Request) -> Response:
        work = session.work
        news = work and {"text": in_page_words(work.news), "has_plan": work.has_plan}
        return JSONResponse({"busy": bool(work), "news": news, "version": session.version})

    async def act(request: Request) -> Response:
        text = (await body_of(request)).decode(errors="replace")
        if text.count("&") > MOST_FIELDS:
            raise HTTPException(413)
        with session.wording():
            actions.act(session, parse_qs(text, keep_blank_values=True))
        return await once_done("./")

    async def upload(request: Request) -> Response:
        role = request.path_params["role"]
        if role not in (*FILES, actions.WORK):
            raise HTTPException(404)
        name = unquote(request.headers.get("file-name", ""))
        actions.take_file(session, role, name, await body_of(request))
        return await once_done("../")

    async def once_done(address: str) -> Response:
        work = session.work
        if work:
            await run_in_threadpool(work.done.wait, PROGRESS_DELAY)
        return RedirectResponse(address, 303)

    def given_file(request: Request) -> Response:
        file = session.state.inputs.files.get(request.path_params["role"])
        if not file:
            raise HTTPException(404)
        return _attachment(PurePath(file.name).name, file.data)

    def download(request: Request) -> Response:
        state, form = session.state, request.path_params["form"]
        is_work = f".{form}" == SUFFIX and "jobs" in state.inputs.files
        if not is_work and (form not in FORMS or not state.editable):
            raise HTTPException(404)
        with session.wording():
            try:
                content = work_file(state) if is_work else plan_file(state, form)
                return _attachment(state.inputs.plan_name(form), content)
            except Exception as error:
                session.notice, session.focus = error_message(error), "notice"
                return RedirectResponse("./", 303)

    return [
        Route("/", page),
        Route("/", act, methods=["POST"]),
        Route("/progress", progress),
        Route("/best", best),
        Route("/file/{role}", given_file),
        Route("/file/{role}", upload, methods=["POST"]),
        Route("/plan.{form}", download),
        _fixed("timetable.css", STYLE.encode(), "text/css"),
        *(_fixed(name, (FOLDER / name).read_bytes(), kind) for name, kind in STATIC.items()),
    ]


def _fixed(name: str, content: bytes, kind: str) -> Route:
    return Route(f"/{name}", lambda _: Response(content, media_type=kind))


def _attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
