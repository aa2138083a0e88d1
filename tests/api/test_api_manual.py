"""The manual as the daemon serves it, and its links, there and in the repository."""
import re
from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import pytest
from daemon import ROOT, Daemon

PAGES = sorted((ROOT / "docs").glob("*.md"))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.ids, self.links, self.loads = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        values = dict(attributes)
        self.ids += filter(None, [values.get("id")])
        addresses = filter(None, [values.get("href"), values.get("src")])
        (self.links if tag == "a" else self.loads).extend(addresses)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server with accounts, which is asked without a token."""
    running = Daemon(tmp_path_factory.mktemp("lab"))
    running.add_token("ada")
    yield running.start()
    running.stop()


@pytest.fixture(scope="module")
def served(lab):
    paths = ["/manual/", *(f"/manual/{page.stem}.html" for page in PAGES)]
    answers = {path: lab.get(path) for path in paths}
    assert {(answer.status, answer.headers.get_content_type()) for answer in answers.values()} == \
        {(200, "text/html")}
    return {path: Page(answer.text) for path, answer in answers.items()}


def test_the_manual_needs_no_token_and_no_last_slash(lab):
    assert lab.get("/v1/jobs").status == 401
    moved = lab.get("/manual")
    assert (moved.status, moved.headers["Location"]) == (301, "manual/")
    assert lab.get("/manual/source/examples/cavity.c").text == \
        (ROOT / "examples/cavity.c").read_text()
    assert lab.get("/manual/source/Makefile").status != 200


def test_every_served_link_and_anchor_leads_somewhere(lab, served):
    files, broken = set(), []
    for path, page in served.items():
        assert len(set(page.ids)) == len(page.ids), path
        assert not [address for address in page.loads if "//" in address], path
        for address in page.loads + [link for link in page.links if "://" not in link]:
            # Behind a proxy, the server may have a path of its own.
            assert not address.startswith("/"), (path, address)
            target, anchor = urldefrag(urljoin(path, address))
            if target not in served:
                files.add(target)
            elif anchor and anchor not in served[target].ids:
                broken.append((path, address))
    assert broken == []
    assert [target for target in files if lab.get(target).status != 200] == []


def test_every_page_is_in_the_navigation(served):
    for path, page in served.items():
        assert {f"{other.stem}.html" for other in PAGES} <= set(page.links), path


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors_on_github(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_link_and_anchor_leads_somewhere_in_the_repository():
    broken, reached = [], set()
    for page in ROOT / "README.md", *PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
            path, anchor = urldefrag(link)
            target = (page.parent / path).resolve() if path else page
            reached.add(target)
            if not target.exists() or anchor and anchor not in anchors_on_github(target):
                broken.append((page.name, link))
    assert broken == []
    assert {path for path in (ROOT / "docs").rglob("*") if path.is_file()} <= reached


def field_paths(schema, path=()):
    if schema.get("x-by-region"):
        return
    for key, member in schema.get("properties", {}).items():
        yield ".".join([*path, key])
        yield from field_paths(member, (*path, key))
    for inner in *schema.get("anyOf", []), schema.get("items"), schema.get("additionalProperties"):
        if isinstance(inner, dict):
            yield from field_paths(inner, path)


def test_each_field_of_the_schema_has_its_row_in_the_job_spec(lab, served):
    """The form's help leads there. A row begins with the whole path, as in `levels.last`."""
    rows = {anchor.removeprefix("field-") for anchor in served["/manual/job-spec.html"].ids
            if anchor.startswith("field-")}
    assert rows == set(field_paths(lab.user("ada").get("/v1/schema").ok()))


def test_each_doubt_has_its_section(served):
    source = "".join(path.read_text() for path in (ROOT / "solver").rglob("doubts.c"))
    codes = re.findall(r'\[DOUBT_\w+\] = "([a-z-]+)"', source)
    assert len(codes) >= 6 and set(codes) <= set(served["/manual/doubts.html"].ids)
