mod free_form;
mod materials;
mod obj;
mod writing;
