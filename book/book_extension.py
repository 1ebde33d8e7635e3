"""What the book changes in Sphinx: every page is executed anew, and needs no network."""

from sphinx.application import Sphinx


def read_everything(app, env, added, changed, removed):
    """Sphinx would keep an unchanged notebook's old outputs, though mtsp_core had changed."""
    return sorted(env.found_docs)


def drop_thebe(app, page, template, context, doctree):
    """Its scripts serve a remote kernel, and being added twice they log an error."""
    for key in ("script_files", "css_files"):
        context[key] = [
            asset
            for asset in context.get(key, [])
            if "thebe" not in f"{asset.filename}{asset.attributes.get('body')}".lower()
        ]


def setup(app: Sphinx):
    app.connect("env-get-outdated", read_everything)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}
