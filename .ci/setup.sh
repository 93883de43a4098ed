#!/usr/bin/env bash
# Makes .venv ready for `make demo`, `make test` or `make bench`, and does nothing where it already is.
set -euo pipefail
cd "$(dirname "$0")/.."

purpose=${1:?give one of demo, test and bench}
stamp=.venv/$purpose.stamp
system_python=/usr/bin/python3 # the one that the system's petsc4py is built for; it may not be first on PATH

packages=(python3 python3-venv libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1
    libgl1-mesa-dri libosmesa6)
petsc_packages=(python3-{petsc,slepc}4py-{real,complex} openmpi-bin libopenblas0-pthread)
optional=()
if [[ $purpose == test ]]; then
    packages+=(make git xvfb xauth xdotool)
    optional=(chromium) # Ubuntu has it only as a snap
elif [[ $purpose == bench ]]; then
    optional=(calculix-ccx) # for bench_shell.py; the others run without it
fi

is_debian() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }
is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]; }
is_recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }
abi() { "$1" -c 'import sysconfig; print(sysconfig.get_config_var("SOABI"))'; }

install_system_packages() {
    local package missing=() wished=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    if [[ ! -e $stamp ]]; then
        for package in "${optional[@]}"; do
            is_installed "$package" || wished+=("$package")
        done
    fi
    ((${#missing[@]} + ${#wished[@]})) || return 0
    if ((EUID)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. Going on without these packages, which root can install: ${missing[*]} ${wished[*]}"
            return 0
        fi
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing system packages with apt-get, as root: ${missing[*]} ${wished[*]}"
    "${apt[@]}" update || echo "Some package lists could not be updated. Going on with the others."
    "${apt[@]}" install --no-install-recommends "${missing[@]}"
    for package in "${wished[@]}"; do
        "${apt[@]}" install --no-install-recommends "$package" || echo "Going on without $package."
    done
}

make_venv() {
    local python
    for python in "$system_python" python3 python3.{14,13,12,11}; do
        if is_recent "$python"; then
            "$python" -m venv .venv
            return
        fi
    done
    echo "wetmodes needs Python 3.11 or later, and there is none on PATH." >&2
    exit 1
}

# The folders of petsc4py and slepc4py, from 3.18 up, for `real` or `complex` scalars.
# Debian's own .pth points at a link that is not there.
petsc_folders() {
    local library package version
    for library in petsc slepc; do
        is_installed "python3-${library}4py-$1" || return 1
        version=$(dpkg-query -W -f '${Version}' "python3-${library}4py-$1")
        dpkg --compare-versions "$version" ge 3.18 || return 1
        package=$(dpkg-query -W -f '${Depends}' "python3-${library}4py-$1" | grep -o "python3-${library}4py-$1[0-9.]\+")
        dpkg -L "$package" | grep "/${library}dir/.*/dist-packages$" || return 1
    done
}

if is_debian; then
    # Releases with an older Python also have too old a PETSc.
    if [[ ! -x $system_python ]] || is_recent "$system_python"; then
        packages+=("${petsc_packages[@]}")
    fi
    install_system_packages "${packages[@]}"
fi
[[ -x .venv/bin/pip ]] || make_venv

requirements=(--editable ".[$purpose]")
[[ $purpose != demo ]] || requirements=(--editable .)
pth=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/petsc.pth
real=
echo "COMPLEX_PETSC=" >.venv/engines.sh # read by `make test`
if is_debian && is_recent "$system_python"; then
    echo "export WETMODES_REQUIRE_PETSC=1" >>.venv/engines.sh
    if [[ $(abi "$system_python") == "$(abi .venv/bin/python)" ]] && real=$(petsc_folders real); then
        echo "$real" >"$pth"
        # A compiled module loads in no later major version of NumPy than the one it was built for.
        numpy=$("$system_python" -I -c 'import numpy; print(int(numpy.__version__.split(".")[0]) + 1)')
        requirements+=("numpy<$numpy" mpi4py)
        if complex=$(petsc_folders complex); then
            echo "COMPLEX_PETSC=${complex//$'\n'/:}" >>.venv/engines.sh
        fi
    else
        real=
    fi
fi
if [[ -z $real ]]; then
    rm -f "$pth"
    echo "The system has no PETSc 3.18 or later for this Python, so the SciPy engine will solve. For PETSc, install"
    echo "wetmodes in a conda environment with the conda-forge packages petsc4py, slepc4py and mpi4py."
fi

state="$(cksum <pyproject.toml) ${requirements[*]}"
if [[ ! -e $stamp || $(<"$stamp") != "$state" ]]; then
    echo "Installing wetmodes and its Python packages in .venv"
    .venv/bin/pip install --quiet --disable-pip-version-check "${requirements[@]}"
    echo "$state" >"$stamp"
fi
