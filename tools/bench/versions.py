"""Prints the versions of the peers that are installed."""
import json
import shutil
import subprocess
from importlib import metadata

COMMANDS = {"glmnet": ["Rscript", "-e", "cat(format(packageVersion('glmnet')))"], "BART": ["bart", "version"]}

found = {}
for name in ["scikit-learn", "SciPy", "pandas", "skglm", "celer"]:
    try:
        found[name] = metadata.version(name)
    except metadata.PackageNotFoundError:
        pass
for name, command in COMMANDS.items():
    if shutil.which(command[0]):
        found[name] = subprocess.run(command, capture_output=True, text=True).stdout.strip().lstrip("v")
print(json.dumps({name: version for name, version in found.items() if version}))
