"""`caoli grade`: a run of `caoli verify` for each submission, and one table. Not public.

It reads the fields of each JSON report, as a user's script could, and judges nothing itself.

    results.py       the table and the reports of one run, which cli/grade.py asks for
    submission.py    one submission, and its report in its author's own terms
    places.py        where its path really leads
    class_check.py   checks them all, each by a run of `verify` that verify_run.py starts
    private_view.py  the folders as one submission sees them. survey.py chooses what is a copy.
    marks.py         a submission's row, for a terminal and as CSV
    marks_file.py    the file of --csv, and backups.py what keeps its earlier states
    saved_table.py   its rows, as a spreadsheet may have saved them. table_text.py has its encoding,
                     and headings.py tells our columns from the teacher's.
    report_names.py  the files of --reports
"""
