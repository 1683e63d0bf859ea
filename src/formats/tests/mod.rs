mod free_form;
mod obj;
mod writing;
