//! title A plain add loses an update
//! about Two cores each add 1 to counter with a plain load, add and store.
//! about If both load before either stores, one add is lost. atomic-add mends it.
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect fails
//! expect fails --memory=sc

// Another core can come between
// the load and the store.
add_one:
    ldr   w1, [x0]
    add   w1, w1, #1
    str   w1, [x0]
    ret

    .data
counter: .word 0
