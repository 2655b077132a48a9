import subprocess
import sys

import colbase
from colbase import validation
from colbase.models import all_models, fixity


def test_help_loads_no_heavy_library():
    code = "import sys, colbase.cli; print(*{'numpy', 'pandas', 'matplotlib', 'pydantic', 'pint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_models_lists_them_all_and_describes_one_with_a_study_that_runs(command, write):
    listed = command("models").stdout
    assert all(name in listed for name in all_models())
    described = command("models", "shear_key.demand").stdout
    assert "Yamanishi" in described and "Shear-key demand [kN]" in described and "default 0.3" in described
    assert colbase.run_study(write(described[described.index("# A study") :])).shear_key_demand.size > 1


def test_a_misspelt_model_gets_a_suggestion(command):
    done = command("models", "shearkey.demand")
    assert done.returncode == 2 and "Did you mean 'shear_key.demand'?" in done.stderr


def test_every_published_value_is_met(command):
    done = command("validate")
    assert done.returncode == 0 and " 0 differ" in done.stdout and "173.5" in done.stdout


def test_validate_computes_from_the_models(monkeypatch):
    monkeypatch.setattr(fixity, "required_spring_ratio", lambda *_: 3.03)
    assert sum(found.status == "FAILED" for found in validation.validate()) == 12
