mod free_form;
mod materials;
mod mutation;
mod obj;
mod usd;
mod writing;
