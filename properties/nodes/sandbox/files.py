"""Files in $HEARSAY_DIR. It prints the same under hearsay."""

import fcntl
import os
import shutil
import stat
import time

from cases import attempt, call, case, child, exit_code, later, packed, run

FOLDER = os.environ["HEARSAY_DIR"]


def own(name):
    return os.path.join(FOLDER, name)


def write(path, text):
    with open(path, "w") as file:
        file.write(text)
        file.flush()
        os.fsync(file)


def read(path):
    with open(path) as file:
        return file.read()


@case
def writes_and_renames():
    yield os.listdir(FOLDER), attempt(read, own("state"))
    write(own("draft"), "hello")
    draft = os.stat(own("draft"))
    os.replace(own("draft"), own("state"))
    os.truncate(own("state"), 4)
    os.chmod(own("state"), 0o600)
    status = os.stat(own("state"))
    yield read(own("state")), status.st_size, stat.filemode(status.st_mode)
    yield os.path.samestat(draft, status)
    yield abs(status.st_mtime - time.time()) < 600, os.access(own("state"), os.R_OK)
    with open(own("state")) as file:
        yield os.path.samestat(status, os.fstat(file.fileno())), os.path.samefile(file.name, FOLDER)
    shutil.copyfile(own("state"), own("copy"))
    yield read(own("copy")), os.close(call("creat", own("made").encode(), 0o600))
    yield sorted(os.listdir(FOLDER)), os.statvfs(FOLDER).f_bavail > 0, attempt(read, "/x" * 3000)


@case
def links():
    write(own("target"), "linked")
    os.link(own("target"), own("hard"))
    os.symlink(own("target"), own("absolute"))
    os.symlink("target", own("relative"))
    folder = os.open(FOLDER, os.O_RDONLY)
    os.symlink(own("target"), "at", dir_fd=folder)
    for name in "hard", "absolute", "relative", "at":
        yield read(own(name)), os.path.realpath(own(name)).replace(FOLDER, "~")
        yield os.path.samefile(own(name), own("target"))
    yield os.readlink(own("absolute")) == own("target"), os.readlink("relative", dir_fd=folder)
    yield os.readlink(f"/proc/self/fd/{folder}") == FOLDER, attempt(os.readlink, own("hard"))


@case
def working_folder():
    os.makedirs(own("a/b"))
    os.chdir(own("a"))
    yield os.getcwd() == own("a"), os.readlink(f"/proc/{os.getpid()}/cwd") == own("a")
    write("b/../file", "relative")
    yield read(own("a/file")), os.path.samefile("file", own("a/file")), os.path.samefile(
        "..", FOLDER
    )
    yield call(79, packed("4x"), 4), attempt(os.rmdir, own("a"))  # getcwd
    os.chdir("/")
    shutil.rmtree(own("a"))
    yield os.path.exists(own("a")), os.getcwd()


@case
def locks():
    first, second = open(own("lock"), "w"), open(own("lock"), "w")
    fcntl.flock(first, fcntl.LOCK_EX)
    yield attempt(fcntl.flock, second, fcntl.LOCK_EX | fcntl.LOCK_NB)
    later(fcntl.flock, first, fcntl.LOCK_UN)
    yield fcntl.flock(second, fcntl.LOCK_EX), fcntl.lockf(first, fcntl.LOCK_EX)
    yield exit_code(
        child(lambda: attempt(fcntl.lockf, second, fcntl.LOCK_EX | fcntl.LOCK_NB) == "EAGAIN")
    )
    yield call("fcntl", first.fileno(), 9999), call("ioctl", first.fileno(), 0x5402, packed("64x"))


run()
