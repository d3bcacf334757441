"""Keeps its thread's id, in a variable and in a lock, from before a snapshot until after it."""

import ctypes
import os
import threading

libc = ctypes.CDLL(None)
ERROR_CHECKING = 2
attributes, lock = ctypes.create_string_buffer(8), ctypes.create_string_buffer(64)
libc.pthread_mutexattr_settype(attributes, ERROR_CHECKING)
libc.pthread_mutex_init(lock, attributes)
is_locked = libc.pthread_mutex_lock(lock) == 0
early_id = threading.get_native_id()
os.stat("/")  # a call at which the snapshot may be taken
print(is_locked, early_id == os.getpid(), libc.pthread_mutex_unlock(lock))
