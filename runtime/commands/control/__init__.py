"""Commands that steer evaluation: loops, procs, completion codes and coroutines."""
