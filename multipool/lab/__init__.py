"""From a list of samples to decoded results, with the files that people have.

This is for research and teaching. It is not a validated diagnostic.

>>> import pathlib, tempfile
>>> with tempfile.TemporaryDirectory() as name:
...     design, results = pathlib.Path(name, "design.csv"), pathlib.Path(name, "results.txt")
...     write_design(make_design(["Ada", "Bo", "Cy", "Di"], pool_size=2, multiplicity=2), design)
...     _ = results.write_text("pos\\nneg\\npos\\nneg\\n")
...     decode(design, results).positives
['Ada']
"""

from multipool.lab._cells import FileError
from multipool.lab._decoding import Decoding, decode
from multipool.lab._design_reader import read_design
from multipool.lab._labelled import LabelledDesign, describe, make_design
from multipool.lab._sample_reader import read_samples
from multipool.lab._sheet import write_sheet
from multipool.lab._writing import write_design

__all__ = [
    "Decoding",
    "FileError",
    "LabelledDesign",
    "decode",
    "describe",
    "make_design",
    "read_design",
    "read_samples",
    "write_design",
    "write_sheet",
]
