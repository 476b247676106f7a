//! The trough plant against pvlib 0.16.1 and the thesis of Dimas Valle, Flores Escamilla and
//! Guardado Alvarenga (2020).

mod collector;
mod nejapa;
mod weather;
