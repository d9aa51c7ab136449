# The two processor instructions that C has no portable name for.
cdef extern from * nogil:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    #define slotfit_prefetch(address) ((void) 0)
    #define slotfit_prefetch_ahead(address) ((void) 0)
    static int slotfit_lowest_bit(unsigned long long word) {
        unsigned long index;
        _BitScanForward64(&index, word);
        return (int) index;
    }
    #else
    #define slotfit_prefetch(address) __builtin_prefetch(address)
    #define slotfit_prefetch_ahead(address) __builtin_prefetch((const char *) (address) + 128)
    #define slotfit_lowest_bit(word) __builtin_ctzll(word)
    #endif
    """
    void prefetch "slotfit_prefetch" (const void *address)
    # Start loading the memory a little after `address`. That memory need not exist.
    void prefetch_ahead "slotfit_prefetch_ahead" (const void *address)
    int lowest_bit "slotfit_lowest_bit" (unsigned long long word)
