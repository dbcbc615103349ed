"""The words that instruments and people use in a table of wells, targets and results.

To read one more instrument, add its words here. Patterns apply to `heading`s: lower case, with
single spaces for punctuation.
"""

import re
from typing import NamedTuple

from multipool.lab._files.cells import heading

_OF_WHAT = "( ?(well|sample|pool))?( (from|in|for) (the )?(analysis|results?|calculations?))?"

# Columns that a table has at most one of. The whole name must match; earlier patterns win.
COLUMNS = {
    "well": ["well position|well id|pos|position", "well( set)?", "well name"],
    "plate": ["plate( id| name| number| no| barcode)?"],
    "role": ["task|content|sample type|well type|role", "type"],
    "target": ["(target|detector|gene)( name)?|analyte", "assay( name)?"],
    "dye": ["reporter|fluor|fluorophore|dye|channel"],
    "omit": [f"(is ?)?(omit(ted)?|excluded?|exclusion|invalid|skip(ped)?|ignored?){_OF_WHAT}"],
    "include": [f"(is ?)?(included?|inclusion|valid|used?|enabled?){_OF_WHAT}"],
    "target type": ["target type"],
    "amplified": ["amp status|amplification status"],
}

# Under these, wells may be mere numbers. Elsewhere they are like A1.
NUMBERED_WELLS = ("well", "no")
WELL_LABEL = re.compile("well (name|label)")  # It names the pools, unless it holds the wells.
CURVE_POINT = re.compile("cycle( number)?")  # Beside wells, it is no Ct.
ONLY_STATUS = "status"
ONLY_CONTROL = "control"  # It may say which wells are controls, and so is no internal one.
ONLY_USE = "use"  # It may say what all the wells are for, and then includes or omits none.
COUNTS = re.compile("n|counts?|freq|frequency|weights?|(number|no) of .*")

# An export's sheet or section of results, and those that only repeat its Ct values
RESULTS_SHEET = "results"
MAIN_SHEETS = (RESULTS_SHEET, "primary result")
SETTINGS_SHEET = "run information"  # Its pairs of a name and a number could pass for results.
CALLS_SHEET = re.compile("(target|well|sample) calls?|control status")
DERIVED_SHEET = re.compile(f"{CALLS_SHEET.pattern}|standard curve results?")
OTHER_SHEET = re.compile(
    rf"{DERIVED_SHEET.pattern}|(sample|plate) setup|(run|reagent) information|"
    r"(amplification|multicomponent|raw|melt curve)( raw)?( data| results?)?|"
    r"(replicate group|biogroup|(technical|biological) analysis|rq( replicate group)?) results?"
)
CURVE_AXIS = re.compile(f"{CURVE_POINT.pattern}|reading")

LAYOUT = re.compile(  # A column that says what goes where
    r"(pool|sample|well|plate|position|tube|rack|barcode|id|name|volume|size|number|no)"
    r"s?( (pool|sample|well|id|name|position|number|no|of|size|ul|μl|ml)s?)*"
)
RECIPE = re.compile(r"\b(volumes?|[uμ]l|mix|mastermix|buffer|reagents?|primers?)\b")
NO_RECIPE = re.compile(r"\b(c[tqp]|controls?)\b")  # In the header above such words

# What the names of other columns may hold
CT = re.compile(r"\b(c ?r?[tqpт]|cycles?)\b")
RESULT = re.compile(r"\b(results?|calls?|outcomes?|status|positive|detected|values?)\b")
CALL = re.compile(r"\b(results?|calls?|outcomes?|positive|detected)\b")
LINE_OF_RESULTS = re.compile("c[tqp]|results?|calls?|[a-p]")  # As its first cell
REPLICATE = re.compile(r"(?i)\brep(licate)?\W*\d+|(?<=^c[tqp] )\d$")
MEAN = re.compile(r"\b(mean|avg|average|median)\b")
NO_RESULT = re.compile(
    r"\b(cut ?off|sd|se|std|stdev|dev|error|conf|confidence|ci|date|time|neg|negative|not|delta|δ+|"
    r"comments?|adjusted|equivalent|quality|(pos|positive) control|rep(?! ?\d))\b|"
    r"(?<!cycle )\bthreshold\b(?! cycle)"
)
# These are no part of a target's name. The second applies to a title as it is written.
GENERAL = re.compile("threshold|test|final|pcr|qpcr|amp")
NOTATION = re.compile(r"(?i)\bc\(.\)|\([dδ∆]?rn?\)")  # C(t), and the signal in Cq (dRn)
STATUS = re.compile(r"\b(status|qc|flags?|validity|interpretation|results?|calls?|outcomes?)\b")
VERDICT = re.compile(rf"{STATUS.pattern}|\b(conclusion|verdict)\b")
NOTE = re.compile(r"\b(comments?|notes?|remarks?|issues?)\b")
BAD_IF_FILLED = re.compile(r"(qc )?(fail|failed|errors?|retest|repeat|rerun|nosignal|badrox)")
REPEAT = re.compile("repeat|retest|rerun")
# Those are no flags if every row holds the number of a repeat, or an error of measurement.
DESCRIBING = {
    REPEAT: re.compile(r"(r|rep|run)? ?[1-9]|[a-d]"),
    re.compile("errors?"): re.compile(r"0|\d[.,]\d+"),
}
BAD_IF_NO = re.compile(r"qc|(qc )?(pass|passed|ok)")

# What cells may hold. The sets apply to `values.word`s, which keep their punctuation.
INTERNAL_CONTROL = re.compile(
    r"\b(h?rp|rnase ?p?|rpp30|ms ?2|ic|ipc|iac|control|ctrl|xeno|eav|gapdh|actb|b2m)\b"
)
HUMAN_GENE = re.compile(r"\b(h?rp|rnase ?p?|rpp30|gapdh|actb|b2m|human)\b")  # It is never spiked.
UNUSABLE_NOTE = re.compile(
    r"\b(invalid|inconclusive|omitted|excluded|failed|multi ct|no ?signal|no sample|not run)\b"
)
UNUSABLE = re.compile(
    rf"{UNUSABLE_NOTE.pattern}|\b(indeterminate|equivocal|uncertain|fail|(?<!no )error|retest|"
    r"repeat|rerun|pending|nok|omit|exclude|not (valid|tested|done)|inhibit\w+)\b"
)
NO_POSITIVE_SAMPLE = re.compile(
    rf"{MEAN.pattern}|{UNUSABLE.pattern}|^(sd|stdev|min|max|total|sum)$|"
    r"\b(neg|negative|not detected|undetected|no amp)\b"
)
YES = {"true", "yes", "y", "x", "1", "1.0", "t", "checked", "on", "✓", "✔"}
YES |= {"wahr", "vrai", "verdadero", "ja", "oui", "si", "sí"}
NO = {"false", "no", "n", "0", "0.0", "f", "unchecked", "off"}
NO |= {"falsch", "faux", "falso", "nein", "non"}
NOTHING = {"", "-", "–", "none", "n/a"}
PASSED = {"ok", "pass", "passed", "valid", "present", "good", "✓", "✔"}
KEPT = PASSED | {"include", "included", "keep", "use", "used"}
NOT_LEFT_OUT = re.compile("not (omitted|excluded|invalid)")
PRESENT = "present"  # A control that is present has passed, but a pathogen is positive.
POOL_NAME = re.compile(r"(?i)pool[\s_\-#.:]*\d+")  # Whatever its column is called
POOL_LEAD = re.compile(r"pool|\bp$")  # What stands before a pool's number
NAMING = re.compile(r"name|label|pool|sample|\bid\b")  # In the title of a column of names
COUNTER = re.compile(  # The title of a column that numbers the rows or the wells
    r"(well|row|line|record|col|column|pos|position|order|rep|replicate)? ?"
    r"(n|no|nr|num|number|index|idx)?|(well|row) id"
)
REFERENCE_WELL = "ipc"  # As the type of a well, and of a target, these mean an internal control.
REFERENCE_TARGET = "ref"
# A column named just "Status" may hold these, results, and LightCycler's remarks on late values.
FINE_STATUS = re.compile(r"(done|complete|completed|finished|final|approved|accepted|[<>e] - .*)?")
SAYS_POSITIVE = re.compile(
    r"(?<!not )(?<!non )\b(positive|pos|detected|reactive|presence(?! absence))\b(?! c(on)?tro?l)"
)
SAYS_SIGNAL = re.compile(r"\b(amplifi\w+|contaminat\w+|c[tqp] (of )?[1-3]\d)\b")
NEGATION = re.compile(r"\b(no|not|non|without)\b")
UNUSED_WELL = re.compile(r"((sample|unknown|unkn|well) ?[a-p]?\d*|empty|unused)?")
POSITIVE = {"pos", "positive", "+", "true", "detected", "yes", "amp", "amplified"}
NEGATIVE = {"neg", "negative", "-", "−", "–", "false", "not detected", "undetected", "no", "no amp"}
NO_CT = {"undetermined", "undet", "undet.", "no ct", "no cq", "no cp", "nd", "n.d.", "n.d", "n/d"}
PLAIN_RESULTS = (POSITIVE | NEGATIVE | NO_CT) - YES - NO - {"+", "-", "−", "–"} | {"reactive"}
ALL_CLEAR = NEGATIVE | NO_CT | PASSED | {"clean", "0", "ct", "cq", "is", "was", "were", "and"}
MINUS_ONE = {"-1", "-1.0", "-1.00", "-1,0", "-1,00", "−1"}  # No Ct, or in RDES a failed calculation
NO_NUMBER = {"nan", "n/a", "na", *MINUS_ONE}  # Only among Cts

NEGATIVE_CONTROL = "negative control"
POSITIVE_CONTROL = "positive control"
STANDARD = "standard"


class _Spellings(NamedTuple):
    anywhere: str
    as_type: str
    """These mean a control only in a column of the wells' types."""


_CONTROL = r" ?(control|ctrl|ctl|con)"
_PLAINLY_NEGATIVE = (  # Unlike water
    f"ntc|(neg|negative)( extraction)?{_CONTROL}|no[ -]template({_CONTROL})?"
)
_PLAINLY_POSITIVE = f"pc|(pos|positive){_CONTROL}"
_ROLES = {
    NEGATIVE_CONTROL: _Spellings(
        anywhere=f"{_PLAINLY_NEGATIVE}|nc|neg$|nec|nrt|nac|nfw|water|h2o|blank",
        as_type="neg|negative|ntp",
    ),
    POSITIVE_CONTROL: _Spellings(
        anywhere=f"{_PLAINLY_POSITIVE}|[chl]pc|ptc|pos$|ncov ?pc",
        as_type="pos|positive",
    ),
    STANDARD: _Spellings(anywhere="std|standard", as_type="opt|calibrator|blocked ?ipc"),
}
PLAINLY_NO_TEMPLATE = re.compile(rf"({_PLAINLY_NEGATIVE})( ?\d+)?")
PLAIN_CONTROL = re.compile(  # Of either kind, with its number, as it is written
    rf"\b({_PLAINLY_NEGATIVE}|{_PLAINLY_POSITIVE})( ?\d+)?\b(?![.,]\d)", re.IGNORECASE
)
_NO_LETTER_NEXT = r"(?![^\W\d])"


def is_only_a_control(text: str) -> bool:
    """Whether it names a control and no more: NTC or PC 2, but not PC042 or Water tank."""
    names = "|".join(spellings.anywhere for spellings in _ROLES.values())
    return bool(re.fullmatch(rf"({names})( ?\d)?", heading(text)))


def role_of(text: str, *, is_type: bool) -> str:
    """What kind of control a well's name or type stands for, such as NTC-01. Empty if none."""
    if re.search(r"\d[.,]\d|:", text):  # Such as "NTC: 31.2", which holds a result.
        return ""
    for role, (anywhere, as_type) in _ROLES.items():
        spellings = f"{anywhere}|{as_type}" if is_type else anywhere
        if re.match(f"({spellings}){_NO_LETTER_NEXT}", heading(text)):
            return role
    return ""
