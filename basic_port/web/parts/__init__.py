"""The four parts of the page. Each has `form()` and `answer(form)`."""
