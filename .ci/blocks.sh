# Sourced by the checks that run the manual's commands.

# blocks PAGE LANGUAGE [MARK]: prints the page's code blocks in that language; with MARK, only those whose check line contains it.
blocks() {
  awk -v fence='```'"$2" -v mark="${3:-}" '
    inside && /^```$/ { inside = 0 }
    inside { print; found = 1 }
    $0 == fence && (mark == "" || index(previous, mark)) { inside = 1 }
    { previous = $0 }
    END { exit !found }' "$1"
}
