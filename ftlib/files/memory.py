"""Refusing a file that will not fit in memory before that crashes Python."""

from contextlib import suppress

from ftlib.errors import FileError, FilePath

_ALWAYS_FITS = 20e6
_SPARE = 100e6
_CGROUP = "/sys/fs/cgroup"


def require_memory(path: FilePath, needed: float) -> None:
    """Refuse the file unless `needed` more bytes can be had."""
    if needed > _ALWAYS_FITS and needed > (free := _free_bytes() - _SPARE):
        sizes = f"about {needed / 1e6:,.0f} MB is needed, and {max(free, 0) / 1e6:,.0f} MB is free"
        raise out_of_memory(path, f": {sizes}")


def out_of_memory(path: FilePath, detail: str = "") -> FileError:
    """The error for a file that does not fit."""
    return FileError(
        path,
        f"is too large for the memory here{detail}. Save only the part that you need, such as "
        "fewer years or columns, or use a computer with more memory.",
    )


def _free_bytes() -> float:
    import psutil  # slow to load, and small files never get here

    process = psutil.Process()
    free = [psutil.virtual_memory().available + psutil.swap_memory().free, *_free_in_cgroups()]
    if hasattr(process, "rlimit"):
        used = process.memory_info()
        for limit, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (cap := process.rlimit(limit)[0]) != psutil.RLIM_INFINITY:
                free.append(cap - taken)
    return min(free)


def _free_in_cgroups() -> list[int]:
    """Containers and systemd cap memory through Linux's control groups, at any level."""
    from pathlib import Path  # slow to load, like psutil

    free = []
    with suppress(OSError):
        own = Path(Path("/proc/self/cgroup").read_text().partition("0::/")[2].strip())
        for folder in (Path(_CGROUP, part) for part in (own, *own.parents)):
            with suppress(OSError, ValueError):  # no such file, or the word "max"
                words = (folder / "memory.stat").read_text().split()
                # Not memory.current: that counts cached files, which the system can let go.
                taken = int(words[words.index("anon") + 1])
                free.append(int((folder / "memory.max").read_text()) - taken)
    return free
