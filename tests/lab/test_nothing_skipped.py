"""No result, ID or control is dropped or changed without a word. S5 is infected."""

import io
import zipfile
from datetime import timedelta
from itertools import permutations

import pytest
from lab_files import lines, ods, xls, xlsx
from test_exports import calls

from multipool import lab

POOLS = range(1, 7)
TRANSFERS = [(f"S{j + 1}", pool) for j in range(9) for pool in (j // 3 + 1, j % 3 + 4)]
DESIGN = lines([("sample", "pool"), *TRANSFERS])
S5 = {"S5": "positive"}
TRUE = {2: 30.3, 5: 30.6}
OTHER = {1: 37.1}
INTERNAL_CONTROL = dict.fromkeys(POOLS, 25.5)
LAYOUTS = {
    "name": (["Well", "Name", "Ct"], lambda pool, ct: [pool, f"Pool {pool}", ct]),
    "sample": (["Well", "Sample Name", "Cq"], lambda pool, ct: [f"A{pool}", f"Pool {pool}", ct]),
    "wide": (["Cq", "Well", "Sample", "Efficiency"], lambda pool, ct: [ct, f"A{pool}", pool, 0.9]),
    "narrow": (["Pool", "Ct"], lambda pool, ct: [pool, ct]),
}


def table(layout, cts):
    header, row = LAYOUTS[layout]
    return [header, *(row(pool, cts.get(pool, "Undetermined")) for pool in POOLS)]


def refusal(outcome):
    code, rows, err = outcome
    assert code == 1 and not rows, err
    return err


@pytest.mark.parametrize("between", [[], [[]], [[], ["Target N2"]]])
@pytest.mark.parametrize(("first", "second"), list(permutations(LAYOUTS, 2)))
def test_two_tables_in_one_file_are_compared(decode, first, second, between):
    def stacked(upper, lower):
        return lines([["Target N1"], *table(first, upper), *between, *table(second, lower)])

    outcome = decode(DESIGN, stacked(TRUE, TRUE))
    assert calls(outcome) == S5 and "agree" in outcome[2] and "1 title line," in outcome[2]
    for other in (OTHER, INTERNAL_CONTROL):
        for content in (stacked(TRUE, other), stacked(other, TRUE)):
            assert "pool 1 is" in refusal(decode(DESIGN, content))


def test_a_table_far_down_in_a_sheet_is_compared(decode):
    notes = [["A remark"]] * 150
    content = xlsx(Run=[*table("name", TRUE), *notes, *table("sample", OTHER)])
    assert "pool 1 is" in refusal(decode(DESIGN, content))


STRAY_RESULTS = [
    [["Pool 1", 37.1]],
    [["Pool 1 was retested: positive"]],
    [["Pool 1;37,1"]],
    [["Pool 1", "pos"]],
    [["Pool 1", "reactive"]],
    [[37.1, "Pool 1"]],
    [["", "Pool 1", "Pool 4"], ["Ct", 37.1, 36.2]],
    [["", 1, 2], ["A", "", 37.1]],
    [["H1", "NTC", "N1", 41]],
    [["Control", "Result"], ["NTC", "Detected"]],
    [["NTC Ct", 33.2]],
    [["NTC: 33.2"]],
    [["Negative control 33.2"]],
    [["NTC", "PC"], [33.2, 25]],
    [["Pool 3", "Pool 4"], [31.2, 30.1]],
    [["Pool 3", "31.2*"]],
    [["Ansatz", "Wert", "Notiz"], ["Pool 1", 37.1, "spät"]],
    [["Ansatz", "Befund"], [1, 1], [2, 0]],
    [["Repeat", 37.1, "Undetermined", "Undetermined", 33.2]],
    [["Repeat", 1, 0, 0, 1, 0, 0]],
    [["pos"], ["neg"], ["neg"]],
    [["Ansatz eins", "pos"], ["Ansatz zwei", "neg"], ["Ansatz drei", "neg"]],
    [["Repeat", 1, 37.1]],
    [["Repeat", 1, "positive"]],
    [["Control", "Ct"], ["H2O", 33.2], ["PC", 25]],
    [["NC", 33.2]],
    [["No template control", 33.2]],
    [["Negative extraction control", 33.2]],
    [["Date", "NTC Ct", "PC Ct"], ["Monday", 33.2, 24.2]],
    [["Reagent", "uL"], ["Mix", 10], [], ["Checks"], ["Water", 33.2]],
    [["Control", "Template", "N1"], ["Water", "5 uL", 33.2]],
    [["Water", "PC"], [33.2, 25]],
]


@pytest.mark.parametrize("place", ["title", "footer", "section", "sheet"])
@pytest.mark.parametrize("stray", STRAY_RESULTS, ids=lambda rows: str(rows[0]))
def test_a_result_under_no_known_header_is_refused(decode, stray, place):
    main = table("sample", TRUE)
    content = {
        "title": lines([*stray, [], *main], "\t"),
        "footer": lines([*main, [], *stray], "\t"),
        "section": lines([["[Results]"], *main, ["[Repeats]"], *stray], "\t"),
        "sheet": xlsx(Results=main, Repeats=stray),
    }[place]
    err = refusal(decode(DESIGN, content))
    assert place == "footer" or "could hold a result" in err or "is above the table" in err


@pytest.mark.parametrize("own", ["Repeat", "QC", "Raw data", "Plate setup"])
@pytest.mark.parametrize("title", ["Results", "Run"])
def test_a_labs_own_sheet_is_compared_beside_any_other(decode, title, own):
    def saved(cts):
        return xlsx(**{title: table("sample", TRUE), own: table("narrow", cts)})

    assert calls(decode(DESIGN, saved(TRUE))) == S5
    assert "pool 1 is" in refusal(decode(DESIGN, saved(OTHER)))


@pytest.mark.parametrize("title", ["Results", "Run"])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Control", "Ct"], ["NTC", 33.2]], "'NTC 33.2' in 'QC' could hold a result"),
        ([["Sample", "Ct"], ["NTC", 33.2]], "Move its results and controls into the main table"),
        ([["Pool", "Result"], [1, "positif"]], "'positif' is not a result"),
    ],
)
def test_a_sheet_that_cannot_be_compared_is_refused(decode, title, rows, words):
    assert words in refusal(decode(DESIGN, xlsx(**{title: table("sample", TRUE), "QC": rows})))


def test_a_sheet_of_means_that_cannot_be_compared_gets_a_warning(decode):
    means = [["Pool", "Ct Mean"], ["Pool 1 repeat", 37.1]]
    outcome = decode(DESIGN, xlsx(Results=table("sample", TRUE), Means=means))
    assert calls(outcome) == S5
    assert "Warning: 'Means' could not be compared" in outcome[2]


def test_a_sheet_without_a_header_is_compared_if_it_names_the_pools(decode):
    def saved(cts):
        return xlsx(Run=table("sample", TRUE), Repeat=table("narrow", cts)[1:])

    assert "'Repeat' agree" in decode(DESIGN, saved(TRUE))[2]
    assert "pool 1 is" in refusal(decode(DESIGN, saved(OTHER)))


def test_a_sheet_of_means_counts_where_it_says_the_opposite(decode):
    def saved(ct):
        return xlsx(Results=table("sample", TRUE), Means=[["Pool", "Ct Mean"], [2, 31.5], [1, ct]])

    assert calls(decode(DESIGN, saved("ND"))) == S5
    assert "pool 1 is" in refusal(decode(DESIGN, saved(37.1)))


SETTINGS = [
    ["Pools", 6],
    ["Name", "Run 7"],
    ["Valid", "yes"],
    ["Volume", "20.0"],
    ["Lid", "105.0"],
    ["Baseline", 3, 15],
    ["Plate B2, volume 20.0"],
    ["Pool 1 to Pool 6"],
    ["Checked", "NTC 12", "not detected", "Positive control", "detected"],
    ["NTC: passed; PC: 24.2"],
    ["NTC: nothing detected in 40 cycles"],
    ["Room", "B12", "Temperature", 21.5],
    ["Run", "A1", 2024],
    ["Standard Curve Imported", "No"],
    ["Pool", "Volume (µL)"],
    ["Pool 1", 50],
    ["Auto threshold", "TRUE", "TRUE", "TRUE"],
    ["", *range(1, 13)],
    ["A", *(f"Pool {pool}" for pool in POOLS)],
]


def test_settings_and_curves_are_no_results(decode):
    main = table("sample", TRUE)
    curves = [["Well", "Sample", "Cycle", "Rn"], *(["A1", "Pool 1", n, 5.5 + n] for n in range(9))]
    setup = [["Well", "Sample Name", "Quantity"], ["A1", "Pool 1", 10.5]]
    book = xlsx(Results=main, Notes=SETTINGS, Curves=curves, **{"Sample Setup": setup})
    for content in (lines([*SETTINGS, *main], "\t"), book):
        assert calls(decode(DESIGN, content)) == S5


@pytest.mark.parametrize("title", ["Results", "Run"])
@pytest.mark.parametrize(
    "other",
    [
        {"Layout": [["Pool", "Well"], *([pool, f"A{pool}"] for pool in POOLS)]},
        {"Design": [["sample", "pool"], *TRANSFERS]},
        {"Recipe": [["Water", 8.5], ["Buffer", 12.5]]},
        {"Recipe": [["Water", 8.5], ["Buffer", 12.5], ["Control RNA", 2]]},
        {"Notes": [["Threshold", 0.2], ["Baseline start", 3], ["Baseline end", 15]]},
    ],
)
def test_a_labs_other_sheets_are_named_but_not_read(decode, title, other):
    outcome = decode(DESIGN, xlsx(**other, **{title: table("sample", TRUE)}))
    assert calls(outcome) == S5
    assert f"Not read: '{next(iter(other))}'." in outcome[2]


def test_the_settings_of_cfx_and_quantstudio_are_no_pools(decode):
    settings = {"Run Information": [["File Name", "a.pcrd"], ["Sample Vol", 20], ["Lid Temp", 105]]}
    assert calls(decode(DESIGN, xlsx(Run=table("sample", TRUE), **settings))) == S5
    footed = lines([*table("sample", TRUE), [], ["Reference Sample", "Pool 1"]])
    assert calls(decode(DESIGN, footed, "--by-well")) == S5


def with_ntc(pathogen, control="RP", ct="Undetermined", *, none="Undetermined", omit="no"):
    rows = [["Well", "Sample", "Target", "Ct", "Omit"]]
    for pool in POOLS:
        rows.append([f"A{pool}", pool, "N1", TRUE.get(pool, none), "no"])
        rows.append([f"A{pool}", pool, control, 26.5, "no"])
    return lines([*rows, ["H1", "NTC", "N1", pathogen, omit], ["H1", "NTC", control, ct, omit]])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_ntc("ND", "RP", 24.8), "Warning: the negative control 'NTC' amplified for 'RP'"),
        (with_ntc("ND", "HBB", 24.8), "Warning: the negative control 'NTC' amplified for 'HBB'"),
        (with_ntc("ND", "RP", 3.2), "amplified for 'RP', with '3.2'. Unless"),
        (with_ntc(35.2), "Warning: the negative control 'NTC' amplified for 'N1', with '35.2'"),
        (with_ntc(44), "with '44', past --ct-cutoff"),
        (with_ntc(21.5, omit="yes"), "with '21.5', in a well that is omitted"),
        (with_ntc("ND", "MS2", 24.8), "\nThe negative control 'NTC' amplified for 'MS2'"),
        (with_ntc("ND"), None),
        (with_ntc(45, ct=45, none=45), None),
    ],
)
def test_a_negative_control_that_amplified_is_mentioned(decode, content, words):
    outcome = decode(DESIGN, content, "--target", "N1", "--ct-cutoff", "35")
    assert calls(outcome) == S5
    assert words in outcome[2] if words else "amplified" not in outcome[2]


NARROW_FOOTERS = [
    "Pool 1,pos",
    "NTC,25",
    "Sample,Result\nPool 1,pos",
    "Reruns\nA1,Pool 1,31.2",
    "Rerun,Pool 1,positive",
    "A2,Pool 2,Undetermined",
    "H2,NTC,33.2",
    "Pool 3,Pool 4\n31.2,30.1",
]


@pytest.mark.parametrize("footer", NARROW_FOOTERS)
def test_a_narrow_footer_is_not_read_in_the_tables_columns(decode, footer):
    refusal(decode(DESIGN, f"{with_ntc('ND')}\n{footer}\n", "--target", "N1"))


@pytest.mark.parametrize(
    "footer",
    ["Mean Ct,28.1", "PC,24.2", "NTC,negative", "Signed,J. Smith", "Positive,2", "Pool size,3"],
)
def test_a_footer_without_a_pools_result_is_passed_over(decode, footer):
    outcome = decode(DESIGN, f"{with_ntc('ND')}\n{footer}\n")
    assert calls(outcome) == S5
    assert "not amplified" not in outcome[2]


def test_a_well_of_an_unusual_name_with_an_empty_ct_is_no_footer(decode):
    rows = [[f"Strip 1-{pool}", pool, TRUE.get(pool, "")] for pool in POOLS]
    assert calls(decode(DESIGN, lines([["Well", "Sample", "Ct"], *rows]))) == S5


@pytest.mark.parametrize(
    ("title", "in_pools", "is_signal"),
    [("N2", "ND", True), ("HEX", "ND", True), ("Human", 25, True), ("Volume", 20, False)],
)
def test_a_controls_ct_is_mentioned_under_a_heading_without_ct(decode, title, in_pools, is_signal):
    rows = [[pool, TRUE.get(pool, "ND"), in_pools] for pool in POOLS]
    content = lines([["Pool", "FAM", title], *rows, ["NTC", "ND", 33.3]])
    outcome = decode(DESIGN, content, "--target", "FAM")
    assert calls(outcome) == S5
    assert (f"'NTC' has '33.3' under '{title}'" in outcome[2]) == is_signal


@pytest.mark.parametrize("place", ["title", "footer", "sheet"])
@pytest.mark.parametrize(
    ("row", "is_quoted"),
    [
        (["NTC", "rejected"], True),
        (["NTC not ok"], True),
        (["NTC negative for N1 only"], True),
        (["NTC came up late"], True),
        (["No-template control", "kontaminiert"], True),
        (["NTC was negative."], False),
        (["NTC ok", "PC repeated"], False),
        (["Controls were NTC", "PC"], False),
    ],
)
def test_a_remark_on_a_negative_control_is_quoted(decode, place, row, is_quoted):
    rows = table("sample", TRUE)
    if place == "sheet":
        content = xlsx(Run=rows, Notes=[row])
    else:
        content = lines([row, [], *rows] if place == "title" else [*rows, [], row])
    code, _, err = outcome = decode(DESIGN, content)
    if is_quoted and place == "footer" and code == 1:
        assert row[0] in err
    else:
        assert calls(outcome) == S5
        assert (f"Warning: '{' '.join(row)}'" in err) == is_quoted


@pytest.mark.parametrize(
    ("name", "subject"),
    [("Pool 1", "pool 1 was taken for negative, but"), ("NTC", "the negative control 'NTC'")],
)
@pytest.mark.parametrize(
    ("title", "cell", "is_signal"),
    [
        ("N2", 31.2, True),
        ("Comment", "repeat Ct 31.2", True),
        ("Notes", "late amplification", True),
        ("Comment", "no amplification", False),
        ("Comment", "RP amplified", False),
        ("Comment", "Ct > 40", False),
        ("Volume", 20, False),
    ],
)
def test_a_signal_beside_a_negative_is_mentioned(decode, name, subject, title, cell, is_signal):
    cts = {f"Pool {pool}": TRUE.get(pool, "ND") for pool in POOLS} | {"NTC": "ND"}
    rows = [[label, ct, cell if label == name else ""] for label, ct in cts.items()]
    outcome = decode(DESIGN, lines([["Pool", "Ct", title], *rows]))
    assert calls(outcome) == S5
    assert (f"Warning: {subject} has '{cell}' under '{title}'" in outcome[2]) == is_signal


def test_a_target_that_was_left_out_casts_no_doubt_on_a_pool(decode):
    rows = [[pool, TRUE.get(pool, "ND"), OTHER.get(pool, "ND")] for pool in POOLS]
    outcome = decode(DESIGN, lines([["Pool", "FluA", "FluB"], *rows]), "--target", "FluA")
    assert calls(outcome) == S5
    assert "Warning" not in outcome[2]


def test_bare_targets_beside_an_internal_control_are_offered(decode):
    rows = [[pool, TRUE.get(pool, "ND"), TRUE.get(pool, "ND"), 25] for pool in POOLS]
    content = lines([["Pool", "N1", "N2", "RP"], *rows])
    assert "--target N1 --target N2" in refusal(decode(DESIGN, content))


def test_an_empty_ct_at_the_end_of_a_row_is_no_footer(decode):
    rows = [[f"A{pool}", pool, "Unknown", 20.5, TRUE.get(pool, "")] for pool in POOLS]
    header = ["Well", "Sample", "Type", "Volume", "Ct"]
    assert calls(decode(DESIGN, lines([header, *rows, ["H1", "NTC", "Negative", 20.5, ""]]))) == S5


@pytest.mark.parametrize(
    ("no_ct", "ct", "cutoff", "is_signal"),
    [
        ("ND", 36.2, 40, True),
        ("ND", 36.2, 35, True),
        ("ND", 41.5, 40, True),
        ("ND", 40, 40, True),
        ("ND", "Undetermined", 40, False),
        (45, 41.5, 40, True),
        (45, 45, 40, False),
        (40, 40, 40, False),
        (40, 40, 35, False),
        (0, 0, 40, False),
    ],
)
def test_a_control_is_mentioned_whichever_column_is_chosen(decode, no_ct, ct, cutoff, is_signal):
    rows = [[pool, TRUE.get(pool, no_ct), "pos" if pool in TRUE else "neg"] for pool in POOLS]
    content = lines([["Pool", "Ct", "Result"], *rows, ["NTC", ct, "neg"]])
    for column in ("Result", "Ct"):
        flags = ["--result-column", column, "--ct-cutoff", str(cutoff), "--ignore-controls"]
        outcome = decode(DESIGN, content, *flags)
        assert calls(outcome) == S5
        assert ("Warning: the negative control 'NTC'" in outcome[2]) == is_signal


@pytest.mark.parametrize(("ct", "is_signal"), [(33.2, True), ("Undetermined", False)])
def test_a_control_on_a_derived_sheet_is_mentioned(decode, ct, is_signal):
    derived = {"Standard Curve Result": [*table("sample", TRUE), ["H1", "NTC", ct]]}
    outcome = decode(DESIGN, xlsx(Results=table("sample", TRUE), **derived))
    assert calls(outcome) == S5
    assert ("a negative control amplified in 'Standard" in outcome[2]) == is_signal


def test_a_control_is_mentioned_once_if_a_derived_sheet_repeats_it(decode):
    rows = [*table("sample", TRUE), ["H1", "NTC", 41.5]]
    outcome = decode(DESIGN, xlsx(Results=rows, **{"Standard Curve Result": rows}))
    assert calls(outcome) == S5
    assert outcome[2].count("negative control 'NTC' amplified") == 1
    assert "Check its curve" not in outcome[2]


def test_a_control_in_a_table_that_agrees_is_mentioned_too(decode):
    content = lines([*table("narrow", TRUE), *table("name", TRUE), [7, "NTC", 41.5]])
    assert "'NTC' amplified, with '41.5'" in decode(DESIGN, content)[2]


def test_wells_that_are_all_standards(decode):
    results = lines([["Well", "Target", "Task", "CT"], ["A1", "N1", "STANDARD", 24.1]])
    design = "Sample ID,Destination Well\nS1,A1\n"
    assert "only standards in A1" in refusal(decode(design, results, "--by-well", "--target", "N1"))


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    ("book", "cell"),
    [
        (xlsx, (20240012, "yyyy-mm-dd")),
        (xls, (20240012, "yyyy-mm-dd")),
        (xlsx, (timedelta(days=2024), "[h]:mm")),
        (xls, 1234567890123450000.0),
        (ods, (20240012, "###")),
        *((book, "#N/A") for book in (xlsx, xls, ods)),
    ],
)
def test_an_id_that_a_workbook_cannot_show_is_refused_in_its_row(saved, book, cell):
    path = saved(book(Run=[["sample", "pool"], ["A1", 1], [cell, 1]]))
    for read in (lab.read_samples, lab.read_design):
        with pytest.raises(lab.FileError, match=r"row 3: .* Format the IDs as text"):
            read(path)
    in_another_column = saved(book(Run=[["sample", "taken"], ["A1", cell], ["A2", cell]]))
    assert lab.read_samples(in_another_column) == ["A1", "A2"]


def test_an_id_is_rounded_as_a_spreadsheet_shows_it(saved):
    book = xlsx(Run=[["sample"], [(1.25, "0.0")], [(2.675, "0.00")], [(2.5, "0")]])
    assert lab.read_samples(saved(book)) == ["1.3", "2.68", "3"]


def test_an_error_that_was_saved_as_text_stays_an_id_with_a_warning(tmp_path):
    stored = lab.make_design(["A1", "#VALUE!"], pool_size=2, multiplicity=1)
    for name in ("design.csv", "design.xlsx"):
        lab.write_design(stored, tmp_path / name)
        assert lab.read_design(tmp_path / name) == stored
    assert "#VALUE! counts as a sample" in lab.describe(stored)[1]


def with_shared_texts(rows, rename=str):
    """A workbook as Excel and CFX write it, with the texts, already escaped, in a part apart."""
    texts = [cell for row in rows for cell in row]
    places = iter(range(len(texts)))
    cells = ["".join(f'<c t="s"><v>{next(places)}</v></c>' for _ in row) for row in rows]
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(io.BytesIO(xlsx(Run=[]))) as empty:
        parts = {name: empty.read(name).decode() for name in empty.namelist()}
    body = "".join(f"<row>{row}</row>" for row in cells)
    parts["xl/worksheets/sheet1.xml"] = (
        f"<worksheet {main}><sheetData>{body}</sheetData></worksheet>"
    )
    items = "".join(f"<si><t>{text}</t></si>" for text in texts)
    parts["xl/sharedStrings.xml"] = f"<sst {main}>{items}</sst>"
    entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", entry)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(rename(name), text)
    return content.getvalue()


def test_an_escape_is_undone_once(saved):
    texts = {
        "S_x005F_x0041_1": "S_x0041_1",
        "S_x0041_2": "SA2",
        "Box005F_3": "Box005F_3",
        "S_x005F_x005F_4": "S_x005F_4",
    }
    book = with_shared_texts([["sample"], *([text] for text in texts)])
    assert lab.read_samples(saved(book)) == list(texts.values())


def test_a_workbook_that_is_packed_as_by_cfx(decode):
    book = with_shared_texts(table("sample", TRUE), lambda name: name.lower().replace("/", "\\"))
    assert calls(decode(DESIGN, book)) == S5


@pytest.mark.parametrize("twin", ["Zoë\xa05", "Zoë\u202f5", "Zoë  5", "Zoë \u200b5", "Zoe\u0308 5"])
def test_ids_that_look_alike_are_kept_with_a_warning(decode, twin):
    design = DESIGN.replace("S5,2", "Zoë 5,2").replace("S5,5", f"{twin},5")
    outcome = decode(design, lines(table("narrow", TRUE)))
    assert calls(outcome).keys() == {"Zoë 5", twin} and "only in the kind of a space" in outcome[2]
    made = lab.make_design(["Zoë 5", twin, "Zoë5"], pool_size=3, multiplicity=1)
    assert f"{'Zoë 5'!a} and {twin!a}." in lab.describe(made)[1]


@pytest.mark.parametrize("name", ["K-1002_REPEAT", "K-1002 retest", "Smith_rerun", "NC-20-1234"])
def test_an_id_beside_a_ct_is_no_verdict(saved, name):
    assert lab.read_ct_values(saved(f"sample,cq\nK-1001,21.4\n{name},28.2\n")) == [21.4, 28.2]


@pytest.mark.parametrize(
    "row",
    ["Mean_Ct,28.2,", "NTC-1,38.2,", "Repeat,28.2,", "K-2,28.2,repeat_2", "K-2,38,no", "K-2,38,0"],
)
def test_a_verdict_or_a_control_beside_a_ct_still_counts(saved, row):
    with pytest.raises(lab.FileError, match="row 3: this row is marked"):
        lab.read_ct_values(saved(f"sample,cq,result\nK-1001,21.4,\n{row}\n"))
