import hashlib
import json
import re
import shlex
import shutil
import subprocess

import jsonschema
import pytest
from support import NODE, SAMPLES

from caoli import reference
from caoli.implementations.operations import EIGHT
from caoli.integers import lists, strings


def right_answers(vector):
    return [vector["result"], *vector.get("other_results", [])]


@pytest.mark.slow
def test_the_vectors_meet_their_schema(caoli):
    document, schema = caoli("vectors").json, caoli("vectors", "--schema").json
    vectors = document["vectors"]
    jsonschema.validate({**document, "vectors": vectors[::7]}, schema)  # It is slow.
    assert not re.search(r'"\d{4301}', json.dumps(vectors))
    assert len({vector["id"] for vector in vectors}) == len(vectors)
    assert {vector["op"] for vector in vectors} == set(EIGHT)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**document, "vectors": [{**vectors[0], "result": 5}]}, schema)


def test_released_vectors_keep_their_meaning(caoli):
    released = json.loads((SAMPLES / "vectors.json").read_text())["vectors"]
    current = caoli("vectors").json["vectors"]
    assert released
    assert all(vector in current for vector in released)
    first = hashlib.sha256(json.dumps(current[:174]).encode()).hexdigest()  # All of release 1.0.0
    assert first == "dc1f80debb34ab213e8fdca5c69e91f2d439df7004d01538d2ed7e14f595c01c"


@pytest.mark.slow
def test_the_reference_agrees(caoli):
    for vector in caoli("vectors").json["vectors"]:
        result = getattr(reference, vector["op"])(*lists(list(vector["args"].values())))
        assert strings(result) in right_answers(vector), vector["id"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("node"), reason="Node is not installed")
def test_javascript_agrees(caoli):
    vectors = caoli("vectors").json["vectors"]
    requests = "\n".join(json.dumps({"op": v["op"], "args": v["args"]}) for v in vectors)
    answers = subprocess.check_output(shlex.split(NODE), input=requests, text=True).splitlines()
    for vector, answer in zip(vectors, answers, strict=True):
        assert json.loads(answer)["result"] in right_answers(vector), vector["id"]
