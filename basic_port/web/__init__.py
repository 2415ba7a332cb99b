"""The front end for a browser: one HTML file, in which this package runs on Pyodide.

Python writes every screen. A screen follows from two things: the page's address, such as
`#steps/st15/traditional/3`, and what the browser has stored. So links, Back and reload need no code
of their own. The scripts in static/ only report what the user did, and show the HTML that returns.

The frame:

    building.py, bundle.py    Make the one file, and collect the code that goes into it.
    exchange.py               Answers a request: it runs the user's action, and writes the screen.
    visit.py, storage.py      The address, the user's action, and the files that the browser keeps.
    frame.py                  The header and the footer around every screen.

What the screens are made of:

    markup.py                 HTML as a tree of tags, and the controls.
    names.py, glossary.py     Plain names for methods, options and series, and the terms' meanings.
    blocks.py, notices.py     A report's paragraphs, tables and charts; errors and questions.
    typesetting.py            Formulas with fractions and powers.
    cell_tables.py            The columns of a worked solution, side by side.

The screens, each with the files that serve it:

    start_screen.py       The way in.
    book_screen.py        The printed examples.
    steps_screen.py       walkthrough.py, step_numbers.py, step_charts.py
    explore_screen.py     own_data.py, data_panel.py, fit_controls.py, insights.py, advice_views.py
    practice_screen.py    practice_work.py, worksheet.py, pasted_answers.py, meaning_questions.py
    teach_screen.py       teach_class.py, teach_design.py, teach_handout.py, teach_marks.py,
                          teach_student.py, kept_labs.py, page_marking.py
    kit_screen.py         The programmers' test of their own code.

Step by step and Explore both begin with fitting.py, which turns an address into a series and a fit.
scorm.py makes the practice screen into a package for a learning platform.
"""
