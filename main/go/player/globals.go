package main

// Globals cannot be made at run time, so GC Lab sets this length before it builds the player.
var globals [1]*byte
