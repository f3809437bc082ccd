"""Where the add-in's buttons and macros arrive.

An add-in of any age calls `run` by this name and with these arguments, so neither may change.
"""

import traceback
from pathlib import Path
from typing import Any

from lineplan import InvalidProblem
from lineplan.text import Text
from lineplan_excel.live import actions, native
from lineplan_excel.live.actions import Reply
from lineplan_excel.live.selftest import self_test
from lineplan_excel.xlam.sources import STALE, stamp


def decode(digits: str) -> str:
    """Names reach us as the hexadecimal digits of their UTF-16, which mean nothing to a shell."""
    return bytes.fromhex(digits).decode("utf-16-be", "surrogatepass")


def encode(text: str) -> str:
    return text.encode("utf-16-be", "surrogatepass").hex()


def run(addin_stamp: str, language: str, action: str, subject: str, reply_path: str, quiet: int) -> None:
    """Do `action` to `subject`, a workbook or an example, and leave the status and a message in a file."""
    path = Path(decode(reply_path))
    words = actions.language_of(language)
    app = None
    try:
        app = native.calling_app()
        if addin_stamp == stamp():
            reply = _dispatch(app, language, action, decode(subject), bool(quiet))
        else:
            reply = Reply("error", STALE.render(words))
    except InvalidProblem as refusal:
        reply = Reply("invalid", "\n".join(fault._text.render(words) for fault in refusal.problems[:5]))
    except Exception as failure:
        reply = Reply("error", _unexpected(failure, path.with_name("lineplan-error.txt")).render(words))
    draft = path.with_suffix(".tmp")
    draft.write_text(f"{reply.status} {encode(reply.message)}\n", "ascii")
    draft.replace(path)  # on a Mac a macro may be looking for it at this moment
    if app is not None:
        if native.on_mac():  # there the macro has long since returned, and cannot tidy up
            app.status_bar = False
        if reply.message and not reply.is_on_a_sheet and not quiet:
            app.alert(reply.message, "Lineplan", mode="critical" if reply.status in ("error", "invalid") else "info")


def _dispatch(app: Any, language: str, action: str, subject: str, quiet: bool) -> Reply:
    if action == "new":
        return actions.new(app, subject, language)
    if action == "help":
        return actions.show_help(app, actions.language_of(language))
    if action == "selftest":
        return self_test(app, language)
    return actions.ON_A_WORKBOOK[action](actions.Session(app.books[subject], quiet))


def _unexpected(failure: Exception, log: Path) -> Text:
    log.write_text("".join(traceback.format_exception(failure)), "utf-8")
    if "-1743" in str(failure):
        return Text("Allow Python to control Excel in System Settings, under Privacy & Security, Automation.")
    return Text(
        "Lineplan could not finish. Leave any cell that you are editing, close other dialogs, and try again. "
        "The details are in {file}.",
        file=str(log),
    )
