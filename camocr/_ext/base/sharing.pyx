"""Shares a kernel's loop among the threads of a call. A crew is a callable that runs its argument on each."""

from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from camocr._ext.base.common cimport release


cdef extern from *:
    """
    #define take_next(counter) __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED)
    #define look_at(counter) __atomic_load_n(counter, __ATOMIC_RELAXED)
    """
    Py_ssize_t take_next(Py_ssize_t* counter) noexcept nogil
    Py_ssize_t look_at(const Py_ssize_t* counter) noexcept nogil

cdef extern from "<sched.h>":
    int sched_yield() noexcept nogil


cdef struct Queue:
    Task task
    void* work
    Py_ssize_t count
    Py_ssize_t next


cdef int serve(Queue* queue) except -1 nogil:
    cdef Arena scratch = Arena(NULL)
    cdef void* own = NULL
    cdef Py_ssize_t k = take_next(&queue.next)
    try:
        while k < queue.count:
            queue.task(queue.work, k, &scratch, &own)
            k = take_next(&queue.next)
    finally:
        release(&scratch, NULL)
    return 0


cdef class Shift:
    cdef Queue queue

    def serve(self):
        with nogil:
            serve(&self.queue)


cdef int call_crew(object crew, Queue queue) except -1:
    cdef Shift shift = Shift()
    shift.queue = queue
    crew(shift.serve)
    return 0


cdef int share_out(object crew, Task task, void* work, Py_ssize_t count) except -1 nogil:
    """With None for a crew, the caller does every item."""
    cdef Queue queue = Queue(task, work, count, 0)
    if crew is None or count < 2:
        return serve(&queue)
    with gil:
        return call_crew(crew, queue)


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Bell:
    """Lets a thread wait for a moment without going to sleep, and without the GIL."""

    cdef Py_ssize_t rings

    def ring(self):
        take_next(&self.rings)

    def listen(self, Py_ssize_t rings, double seconds):
        """Return once it has rung so often, or after that long."""
        cdef double end = now() + seconds
        if look_at(&self.rings) < rings:
            with nogil:
                while look_at(&self.rings) < rings and now() < end:
                    sched_yield()
