import io
import pickle

import maxreach
import pytest


def test_every_example_is_read_as_the_command_reads_it(checkout, command, recwarn):
    files = [path for path in (checkout / "examples").iterdir() if path.suffix != ".md"]
    assert len(files) >= 5
    for path in files:
        date = "2026-03-04" if path.stem == "valley" else None
        flags = [f"--date={date}"] if date else []
        found = maxreach.read(path, date=date).analyze()
        assert found.to_dict() == command("analyze", path, *flags, "--json")


def test_paths_open_files_and_text_agree(tmp_path):
    text = "Zürich,Genève\n2,5\n3,3"
    path = tmp_path / "line.csv"
    path.write_text(text, "utf-16")
    with path.open("rb") as raw, path.open(encoding="utf-16") as decoded:
        models = [maxreach.read(file) for file in (path, str(path), raw, decoded)]
    models += [maxreach.parse(text), maxreach.parse(text.encode("cp1252"), charset="windows-1252")]
    assert {(*model.events, model.eigenvalue()) for model in models} == {("Zürich", "Genève", 4)}


def test_the_reading_flags_apply():
    script = "A = [1 2; 3 4];\nB = [5 6; 7 8];"
    model = maxreach.parse(script, format="matlab", matrix="B", transpose=True, longer=1)
    assert model.simulate(1, start=[0, -9], delays="longest").end == [6, 7]


def test_an_error_has_its_place(tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("a,b\n1,2\n3,nan")
    with pytest.raises(ValueError, match=r"bad\.csv:3:3: row 2, column 2: `nan`") as caught:
        maxreach.read(path)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (type(error), error.line, error.column) == (maxreach.InputError, 3, 3)


def test_a_file_that_cannot_be_read_is_both_kinds_of_error(tmp_path):
    closed = io.StringIO()
    closed.close()
    for file in tmp_path / "missing.toml", "a\0b", closed:
        with pytest.raises(ValueError, match="cannot read") as caught:
            maxreach.read(file)
        assert isinstance(caught.value, OSError)


def test_notes_are_warnings_about_the_callers_line():
    with pytest.warns(maxreach.Note, match="Winter") as notes:
        model = maxreach.parse("Winter timetable;;\n;a;b\na;2;5\nb;3;3")
    assert [(note.filename, str(note.message)) for note in notes] == [(__file__, *model.notes)]


def test_a_generated_model_is_the_commands(command):
    text = command("generate", "--size=6", "--finite=2", "--seed=7")
    assert maxreach.generate(6, finite=2, seed=7).to_toml() == maxreach.parse(text).to_toml()


def test_hidden_events_do_not_make_a_graph_reducible(checkout):
    buffer = (checkout / "crates/maxreach/tests/stored/v1/dataflow.xml").read_text()
    analysis = maxreach.parse(buffer.replace("300", "2500")).analyze()
    assert analysis.irreducible
    assert analysis.to_dict()["irreducible"]
