"""The commands that the manual and the shipped cases show."""
import re
import shlex

from harness import SOURCE

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"(?s)```{language}\n(.*?)```", page.read_text())


def commands(text):
    """The words after `myosplit`, with the number of ranks. Slurm's variables count as 1."""
    for line in re.sub(r"\$SLURM\w+", "1", text).replace("\\\n", " ").splitlines():
        if found := re.search(r"(?:mpirun -n (\d+) )?\S*myosplit ([a-z].*)", line):
            yield shlex.split(found[2], comments=True), int(found[1] or 0)


def in_pages():
    """The guide to extending has a test of its own."""
    return [command for page in PAGES if page.stem not in ["tutorial", "extending"]
            for block in blocks(page, "sh") for command in commands(block)]


def in_cases():
    texts = [re.sub(r"(?m)^#", "", "\n".join(re.findall(r"(?m)^#(?:   | Try:  ).*",
                                                        path.read_text())))
             for path in sorted((SOURCE / "cases").glob("*.ini"))]
    return [command for text in texts for command in commands(text)]


def provide_files(test):
    """Stand-ins for what the manual calls your own."""
    for name, source in [("ToRORd", "ToRORd_fkatp_endo"), ("Land2012", "Land_et_al_2012")]:
        test.write(f"{name}.cellml", test.shared(f"models/{source}.cellml").read_bytes())
    mesh = test.generate("biventricle", {"mesh.spacing": 12})
    mesh.nodes /= 10
    test.command("mesh", "convert", test.write("cm.msh", mesh.text()), "--unit", "mm",
                 "--out", "heart.vtu")
    test.command("init", "heartbeat", "--out", "heart.ini")
