import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import multipool as mp
from multipool import lab
from multipool._cli import main
from multipool.lab import _loading, _workbooks

PBEST = mp.reed_solomon(384, 8, 6)
POSITIVE = [6, 8, 15, 20, 21, 27, 31, 32, 34, 39, 41, 46]
POOLS = range(1, 49)
MATRIX = PBEST.matrix.toarray()
TRANSFERS = [(item + 1, pool + 1) for item in range(384) for pool in PBEST.pools_of(item)]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def values(positive, negative):
    return [positive if pool in POSITIVE else negative for pool in POOLS]


def table(positive=1, negative=0, header=("pool", "result"), label="{}"):
    rows = [
        (label.format(pool), value)
        for pool, value in zip(POOLS, values(positive, negative), strict=True)
    ]
    return [header, *rows] if header else rows


def workbook(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(list(row))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


PAIRS, RESULTS = lines([("sample", "pool"), *TRANSFERS]), lines(table())
LABELLED = [
    ["", *(f"Pool {pool}" for pool in POOLS)],
    *([f"Sample {j + 1}", *row] for j, row in enumerate(MATRIX.T)),
]


@pytest.fixture
def decode(tmp_path, capsys, monkeypatch):
    """Run the command on the two contents: its exit code, its rows and its standard error."""
    monkeypatch.chdir(tmp_path)

    def run(design=PAIRS, results=RESULTS, *options):
        for name, content in {"design.dat": design, "results.dat": results}.items():
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        code = main(["decode", "design.dat", "results.dat", *options])
        out, err = capsys.readouterr()
        return code, list(csv.DictReader(io.StringIO(out))), err

    return run


def assert_pbest(outcome):
    code, rows, err = outcome
    assert code == 0, err
    assert [number for number, row in enumerate(rows, 1) if row["call"] == "positive"] == [72, 142]
    assert len(rows) == 384 and "12 of 48 pools" in err and "too many" not in err


def test_the_pbest_run(decode):
    _, rows, err = outcome = decode(
        PAIRS, RESULTS, "--prevalence", "1%", "--p-fp", "2%", "--p-fn", "0.02"
    )
    assert_pbest(outcome)
    assert list(rows[71].items())[:4] == [
        ("sample", "72"),
        ("call", "positive"),
        ("positive_pools", "6"),
        ("certain", "yes"),
    ]
    assert [row["sample"] for row in rows if float(row["posterior"]) > 0.01] == ["72", "142"]
    assert "explains positive pool 31." in err and "not a validated diagnostic" in err


DESIGNS = {
    "pool first": "pool\t sample\n" + lines(sorted((p, s) for s, p in TRANSFERS), "\t "),
    **{
        code: ("ID\tpool\r\n" + lines(((f"Mü{s}", p) for s, p in TRANSFERS), "\t")).encode(code)
        for code in ["utf-16-le", "utf-32-be"]
    },
    "pairs with spaces": "Sample Pool\n" + lines(TRANSFERS, " "),
    "mixed spellings": lines(
        [
            ("SAMPLE ID", "Pool"),
            *((s, ["{}", "Pool {}", "pool_{}"][s % 3].format(p)) for s, p in TRANSFERS),
        ]
    ),
    "lists": lines(
        ([f"sample_{j + 1}", *np.add(PBEST.pools_of(j), 1), ""] for j in range(384)), "\t"
    ),
    "lists with a title": "Run 7, March\n\n"
    + lines([f"s{j}", *np.add(PBEST.pools_of(j), 1)] for j in range(384)),
    "labelled": lines(LABELLED),
    "labelled, transposed": "Our design\n" + lines(zip(*LABELLED, strict=True), ";"),
    "labelled by numbers": lines([["", *POOLS], *([j, *row] for j, row in enumerate(MATRIX.T))]),
    "bare": lines(MATRIX, " "),
    "bare, transposed": lines(MATRIX.T, "\t"),
    "bare floats": "# made by savetxt\n"
    + lines(([f"{cell:.18e}" for cell in row] for row in MATRIX), " "),
    "workbook": workbook([["Notes only"]], [["Title"], [], ("sample", "pool"), *TRANSFERS]),
}


@pytest.mark.parametrize("layout", DESIGNS)
@pytest.mark.parametrize("results", [RESULTS, lines(zip(values(1, 0)))], ids=["table", "values"])
def test_design_layouts(decode, layout, results):
    code, rows, err = decode(DESIGNS[layout], results)
    if layout == "pool first":  # Its samples appear in another order.
        rows.sort(key=lambda row: int(row["sample"]))
    assert_pbest((code, rows, err))


RESULT_FILES = {
    **{
        word: lines(table(word, no))
        for word, no in [
            ("POS", "neg"),
            ("+", "-"),
            ("True", "FALSE"),
            ("Detected", "Not  detected"),
        ]
    },
    "ct": lines(table(31.5, "Undetermined", ("Pool", "Ct"))),
    "late ct": lines(table(39.9, 40, ("Pool", "Cq"))),
    "decimal commas": lines(table("31,5", "No Ct", ("pool", "ct")), ";"),
    "other columns": lines(
        ("A1", value, "a note", pool) for pool, value in table(28, 0, ("pool number", "C(t) E"))
    ),
    "agreeing columns": lines(
        (*a, b) for a, (_, b) in zip(table("pos", "neg"), table(30, "", ("", "Ct")), strict=True)
    ),
    "reversed": lines([("pool", "result"), *table(header=None, label="Pool {}")[::-1]]),
    "repeated row": RESULTS + "pool_06,1\n",
    "any name over words": lines(table("pos", "neg", ("Pool", "Ergebnis"))),
    "no header, first ct empty": lines(table(25, "", header=None, label="Pool {}")),
    "no header": lines(table(header=None)),
    "no header, empty ct": lines(table(25, "", header=None)),
    "spaces": lines(table("detected", "not detected", label="Pool {}"), "  "),
    "titles": "Plate 1, 3 March\nPools,48\n\n" + RESULTS.replace("\n", " \n\n"),
    "values": "Ct\n" + lines(zip(values("31,5", "0"))),
    "values with decimals": lines(zip(values("31,5", "0,0"))),
    "values with gaps": "Ct\n" + lines(zip(values(31.5, ""))),
    "values, spaced out": lines(zip(values("pos\n", "neg\n"))),
    "old line ends": RESULTS.replace("\n", "\r"),
    **{
        code: ("Série 1\r\n" + RESULTS).encode(code)
        for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    },
    "workbook": workbook(table(31.5, None, ("pool number", "C(t) E"))),
    "workbook of booleans": workbook([(None, *row) for row in table(True, False)]),
}


@pytest.mark.parametrize("name", RESULT_FILES)
def test_result_layouts(decode, name):
    assert_pbest(decode(PAIRS, RESULT_FILES[name]))


def test_the_summary_counts_empty_cells_and_the_cutoff_applies(decode):
    results = lines(table(31.5, "", ("pool", "Ct")))
    assert "36 empty cells" in decode(PAIRS, results)[2]
    assert "0 of 48 pools" in decode(PAIRS, results, "--ct-cutoff", "31.5")[2]


def test_the_summary_shows_a_damaged_design_and_an_unfilled_form(decode):
    assert "each sample is in 6 at most, but '2' in 5" in decode(PAIRS.replace("\n2,2\n", "\n"))[2]
    assert "Warning: all are empty" in decode(PAIRS, lines(table("", "", ("pool", "Ct"))))[2]


def test_delta_recovers_a_failed_pool(decode):
    failed = RESULTS.replace("\n8,1", "\n8,0")
    assert decode(PAIRS, failed)[1][71]["call"] == "negative"
    assert list(decode(PAIRS, failed, "--delta", "1")[1][71].values()) == [
        "72",
        "positive",
        "5",
        "no",
    ]


def test_an_overloaded_run_is_flagged(decode):
    positive = MATRIX[:, ::37].any(axis=1).astype(int)
    assert "too many positives" in decode(PAIRS, lines(zip(positive)))[2]


TWO_GENES = lines(
    (*a, b)
    for a, (_, b) in zip(table(30, 0, ("pool", "Ct E")), table(0, 0, ("", "Ct N")), strict=True)
)
SQUARE = lines(mp.projective(2).matrix.toarray())


@pytest.mark.parametrize(
    ("design", "results", "message"),
    [
        (
            PAIRS,
            RESULTS.replace("\n8,1", ""),
            "results.dat, row 48: the file ends with no result for pool 8",
        ),
        (PAIRS, RESULTS + "49,0\n", "row 50: the design has no pool '49'"),
        (PAIRS, RESULTS + "Pool 8,0\n", "row 50: pool 'Pool 8' conflicts with row 9"),
        (
            PAIRS,
            RESULTS.replace("\n8,1", "\n8,inconclusive"),
            "row 9: 'inconclusive' is not a result",
        ),
        (PAIRS, RESULTS.replace("\n8,1", "\n8,"), "row 9: the result is empty"),
        (PAIRS, RESULTS.replace("\n8,1", "\n8,9"), "row 9: '9' does not fit"),
        (PAIRS, RESULTS.replace("\n8,1", "\n8,31,5"), "row 9: there are 3 cells"),
        (PAIRS, RESULTS.replace("\n8,1", '\n8,"1'), "row 9: a quotation mark is never closed"),
        (PAIRS, lines(table(315, 0, ("pool", "Ct"))), "row 7: '315' does not fit"),
        (PAIRS, lines(table("nan", 0, ("pool", "Ct"))), "row 7: 'nan' is not a result"),
        (
            PAIRS,
            lines([("pool", "result"), *enumerate(values(1, 0))]),
            "row 2: the results number the pools from 0, but the design from 1",
        ),
        (
            PAIRS,
            lines(zip(["inconclusive", *values(1, 0)[1:]])),
            "47 results (row 1, 'inconclusive', is not one)",
        ),
        (PAIRS, lines(zip([*values(1, 0), 0])), "row 49: there are 49 results for 48 pools"),
        (PAIRS, TWO_GENES, "'Ct E', 'Ct N'? Name it with --result-column"),
        (PAIRS, workbook(table("=B1", 0, ("pool", "Ct"))), "row 7: '=B1' is not a result"),
        (PAIRS, workbook(table("#N/A", 0, ("pool", "Ct"))), "row 7: '#N/A' is not a result"),
        (PAIRS, workbook(table("unclear"), table()), "2 sheets could hold the data"),
        (PAIRS, workbook(table())[:-40], "not a readable xlsx workbook"),
        (PAIRS, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0", "neither readable text nor an xlsx"),
        (PAIRS, "Результаты анализа\n".encode("cp1251"), "Save it as CSV in UTF-8"),
        (PAIRS, "Série\n".encode() + b"\xe9\n", "row 2: the text is neither UTF-8 nor"),
        (PAIRS, lines(table(48, 0, ("pool", "copies"))), "'copies'? Name it with --result-column"),
        (
            PAIRS,
            lines(table("no", "yes", ("pool", "Not detected"))),
            "Name it with --result-column",
        ),
        (PAIRS, "Pool,N1,RNase P Ct\n1,0,27\n", "Name it with --result-column"),
        ("sample,P1,P10,P2\nA,1,0,0\nB,0,1,0\nC,0,0,1\n", "0\n1\n0\n", "no evident order"),
        ("pool,samples\n1,A B\n2,A C\n", "1\n0\n", "one row for each pool"),
        ("Plate 1\nA 1 3\nB 1 4\nC 2 3\nD 2 4\n", "1\n0\n" * 2, "a title or a sample"),
        (PAIRS, " \n", "the file is empty"),
        (
            PAIRS + "1,1\n",
            RESULTS,
            "design.dat, row 2306: sample '1' goes into pool '1' a second time",
        ),
        (PAIRS + "385\n", RESULTS, "row 2306: sample '385' has no pool"),
        ("s1\ns2,1\ns3,2\ns4,3\n", "1\n0\n0\n", "row 1: sample 's1' has no pool"),
        ("a,1,2\nb,2,3\na,1,3\n", "1\n0\n0\n", "row 3: the sample ID 'a' is repeated from row 1"),
        (lines(MATRIX).replace("0", "2", 1), RESULTS, "row 1: the matrix holds '2'"),
        (lines(MATRIX)[:-3], RESULTS, "row 48: there are 383 cells"),
        (SQUARE, "1\n" * 7, "fit both. Give --rows pools or --rows samples"),
        ("sample,pool\na,red\na,blue\nb,red\n", "1\n0\n", "no evident order"),
        ("sample,pool\na,07\nb,007\n", "pool,result\n7,1\n", "could be '07' or '007'"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) and "\n" not in value else "",
)
def test_nothing_is_guessed(decode, design, results, message):
    code, rows, err = decode(design, results)
    assert (code, rows, err.count("\n")) == (1, [], 1) and message in err


def test_flags_settle_what_is_open(decode):
    assert_pbest(decode(PAIRS, TWO_GENES, "--result-column", "ct e"))
    for axis, first_call in {"pools": "positive", "samples": "negative"}.items():
        assert decode("1 1\n0 1\n", "1\n0\n", "--rows", axis)[1][0]["call"] == first_call


def test_impossible_results_name_the_pool_by_its_label(decode):
    err = decode(
        "sample,pool\na,0\na,1\n", "0,1\n1,0\n", "--rho", "1%", "--p-fp", "0", "--p-fn", "0"
    )[2]
    assert "pool 0 is positive" in err


def test_size_limits(decode, monkeypatch):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(_workbooks.MAX_UNPACKED_BYTES + 1))
    assert "size limit of 128 MB unpacked" in decode(PAIRS, bomb.getvalue())[2]
    monkeypatch.setattr(_loading, "MAX_FILE_BYTES", 1000)
    assert "design.dat: over the size limit" in decode()[2]
    assert (
        main(
            [
                "design",
                "--samples",
                "999999999",
                "--pool-size",
                "8",
                "--multiplicity",
                "3",
                "--out",
                "x",
            ]
        )
        == 1
    )


def test_output_never_replaces_an_input_or_stays_half_written(decode, monkeypatch):
    decode()
    Path("link.csv").hardlink_to("results.dat")
    for target in ("design.dat", "./results.dat", "link.csv"):
        assert "would overwrite" in decode(PAIRS, RESULTS, "--out", target)[2]
    assert Path("results.dat").read_text() == RESULTS

    def fail(*_):
        raise OSError(28, "No space left on device")

    Path("calls.csv").write_text("earlier")
    monkeypatch.setattr(Path, "replace", fail)
    assert "calls.csv: No space" in decode(PAIRS, RESULTS, "--out", "calls.csv")[2]
    assert Path("calls.csv").read_text() == "earlier" and not list(Path().glob(".*.tmp"))


AWKWARD = [
    "=1+1",
    "<b>",
    "007",
    "7",
    "Zoë",
    "'=x",
    "-3",
    "@a",
    "a;=b",
    'say "hi", Bo',
    "sample",
    "#N/A",
]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_ids_stay_text_from_list_to_calls(tmp_path, monkeypatch, capsys, suffix):
    monkeypatch.chdir(tmp_path)
    with Path("ids.csv").open("w", encoding="cp1252", newline="") as file:
        csv.writer(file).writerows([["Sample ID", "note"], *([sample, "x"] for sample in AWKWARD)])
    options = [
        "--pool-size",
        "3",
        "--multiplicity",
        "2",
        "--out",
        f"design.{suffix}",
        "--sheet",
        "s.html",
    ]
    assert main(["design", "--samples", "ids.csv", *options]) == 0
    assert "8 tests" in capsys.readouterr().out
    Path("results.txt").write_text("1\n0\n0\n0\n" * 2)
    decoding = lab.decode(f"design.{suffix}", "results.txt")
    assert list(decoding.samples) == AWKWARD and decoding.positives == ["=1+1"]
    assert not any(row[0][0] in "=+-@" for row in csv.reader(io.StringIO(decoding.to_csv())))
    decoding.write("calls.xlsx")
    cells = openpyxl.load_workbook("calls.xlsx").active["A"]
    assert {cell.data_type for cell in cells} == {"s"} and cells[1].value == "=1+1"
    sheet = Path("s.html").read_text(encoding="utf-8")
    assert "<b>" not in sheet and "&lt;b&gt; <small>(plate 1, A2)" in sheet


@given(
    st.lists(
        st.text(
            st.characters(exclude_categories=["Cc", "Cs"]) | st.sampled_from("'\";,=| "), min_size=1
        )
        .map(str.strip)
        .filter(bool),
        min_size=1,
        max_size=12,
        unique=True,
    )
)
def test_any_ids_survive_the_design_file(tmp_path_factory, ids):
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    labelled = lab.make_design(ids, pool_size=3, multiplicity=2)
    lab.write_design(labelled, path)
    assert lab.read_design(path) == labelled


def test_a_stored_design_file_of_format_1_opens_whole():
    """Never edit this file: it stands for what users have stored."""
    labelled = lab.read_design(Path(__file__).parent / "data" / "design-format-1.csv")
    assert labelled.samples == ("=1+1", "007", 'Zoë; "Z", jr', "'@home")
    assert labelled.pools == ("1", "2", "3", "4")
    assert labelled.design.matrix.toarray().tolist() == [
        [1, 0, 1, 0],
        [0, 1, 0, 1],
        [1, 0, 0, 1],
        [0, 1, 1, 0],
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("007\n\n 08 \n", ["007", "08"]),
        ("Run5\nsample\nx\n", "row 2: 'sample' could be a header or an ID"),
        ("Name:,Dr X\nSamples,2\nPatient name,Sample ID\nA,x\nA,y\n", ["x", "y"]),
        ("Class of 2026\nsample\nAda Lee\nBo\n", ["Ada Lee", "Bo"]),
        ("well;ID\nA1;x\nA2;y\n", ["x", "y"]),
        ("a\nb\na\n", "row 3: the sample ID 'a' is repeated from row 1"),
        ("Lee, Ada\nBo\n", "row 1: there are 2 cells"),
        ("well,sample\nA1,x\nA2,\n", "row 3: a sample ID is empty"),
    ],
)
def test_sample_lists(tmp_path, content, expected):
    (path := tmp_path / "ids.txt").write_text(content)
    if isinstance(expected, list):
        assert lab.read_samples(path) == expected
    else:
        with pytest.raises(lab.FileError, match=expected):
            lab.read_samples(path)


@given(st.integers(1, 700), st.integers(1, 30), st.integers(1, 10))
def test_any_count_of_samples_gets_a_balanced_design(n, q, m):
    design = mp.balanced_design(n, q, m)
    sizes = design.pool_sizes
    assert (design.n, design.m, design.report.overlapping_items) == (n, m, None)
    assert max(1, sizes.max() - 1) <= sizes.min() and sizes.max() <= q


def test_a_full_design_wastes_no_test():
    for n, q, m in [(49, 7, 8), (7, 3, 3), (100, 10, 2), (29 * 28, 28, 8), (200_000, 20, 5)]:
        assert mp.balanced_design(n, q, m).t == n * m // q
    assert (
        "q = 9 and q = 10" in lab.describe(lab.make_design(100, pool_size=10, multiplicity=4))[-1]
    )
