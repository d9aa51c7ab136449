"""What a planner does in the page, for the tests that use a browser."""


def settled(page):
    page.locator("body:not([aria-busy]):not(:has(#work))").wait_for()
    return page


def press(page, name):
    settled(page).get_by_role("button", name=name).first.click()
    return settled(page)


def choose(page, role, name, content):
    content = content.encode() if isinstance(content, str) else content
    page.set_input_files(f"#pick-{role}", {"name": name, "mimeType": "", "buffer": content})
    return settled(page)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).last.click()
    return started.value.path().read_bytes()
