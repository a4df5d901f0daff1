
export type Json = string | number | boolean | null | { [key: string]: Json | undefined } | Json[]

export type Database = {
  
  "public": {
          Tables: {
            [_ in never]: never
          }
          Views: {
            [_ in never]: never
          }
          Functions: {
            "fn_accept_invitation":
{ Args: { "p_ai_lenser_id": string }; Returns: Json
                           },
"fn_accept_output":
{ Args: { "p_result_id": string }; Returns: Json
                           },
"fn_add_documents":
{ Args: { "p_replace"?: boolean,"p_target_id": string,"p_upload_id": string }; Returns: number
                           },
"fn_add_evaluation_case":
{ Args: { "p_case": Json,"p_evaluation_id": string }; Returns: Json
                           },
"fn_assign_document_ids":
{ Args: { "p_source": Json,"p_target_id": string }; Returns: string
                           },
"fn_assign_workflow":
{ Args: { "p_assignee_id": string,"p_assignee_kind": string,"p_workflow_id": string }; Returns: Json
                           },
"fn_call_with_token":
{ Args: { "p_args"?: Json,"p_rpc": string,"p_token": string }; Returns: Json
                           },
"fn_cancel_evaluation_run":
{ Args: { "p_run_id": string }; Returns: Json
                           },
"fn_cancel_task":
{ Args: { "p_task_id": string }; Returns: Json
                           },
"fn_cancel_team_run":
{ Args: { "p_team_run_id": string }; Returns: Json
                           },
"fn_clear_evaluation_baseline":
{ Args: { "p_evaluation_id": string }; Returns: undefined
                           },
"fn_clear_evaluation_webhook":
{ Args: { "p_evaluation_id": string }; Returns: undefined
                           },
"fn_compare_outputs":
{ Args: { "p_baseline_run_id"?: string,"p_options"?: Json,"p_question": string,"p_run_id": string }; Returns: string
                           },
"fn_compare_reviews":
{ Args: { "p_baseline_run_id"?: string,"p_run_id": string }; Returns: Json
                           },
"fn_compare_runs":
{ Args: { "p_baseline_run_id"?: string,"p_run_id": string }; Returns: Json
                           },
"fn_compare_with_report":
{ Args: { "p_report": Json,"p_run_id": string,"p_upload_id": string }; Returns: Json
                           },
"fn_copy_case":
{ Args: { "p_evaluation_id": string,"p_result_id": string }; Returns: Json
                           },
"fn_create_evaluation_rubric":
{ Args: { "p_criteria": Json,"p_evaluation_id": string }; Returns: Json
                           },
"fn_create_evaluation_with_cases":
{ Args: { "p_ai_lenser_id"?: string,"p_cases"?: Json,"p_description"?: string,"p_name": string,"p_owner_lenser_id"?: string,"p_scoring_rules"?: Json,"p_target_id": string,"p_target_type": string }; Returns: Json
                           },
"fn_create_model":
{ Args: { "p_ai_lenser_id"?: string,"p_model": Json,"p_replace"?: boolean }; Returns: Json
                           },
"fn_create_output_set":
{ Args: { "p_evaluation_id": string,"p_name": string,"p_outputs"?: Json,"p_upload_id"?: string }; Returns: Json
                           },
"fn_create_target":
{ Args: { "p_ai_lenser_id"?: string,"p_definition": Json,"p_name": string,"p_replace"?: boolean,"p_target_type": string }; Returns: Json
                           },
"fn_create_token":
{ Args: { "p_ai_lenser_id": string,"p_name": string }; Returns: Json
                           },
"fn_create_workspace":
{ Args: { "p_name": string,"p_owner_lenser_id"?: string }; Returns: Json
                           },
"fn_delete_document":
{ Args: { "p_document_id": string }; Returns: undefined
                           },
"fn_delete_evaluation":
{ Args: { "p_evaluation_id": string }; Returns: undefined
                           },
"fn_delete_evaluation_case":
{ Args: { "p_case_id": string }; Returns: undefined
                           },
"fn_delete_evaluation_run":
{ Args: { "p_run_id": string }; Returns: undefined
                           },
"fn_delete_model":
{ Args: { "p_model_id": string }; Returns: undefined
                           },
"fn_delete_target":
{ Args: { "p_target_id": string }; Returns: undefined
                           },
"fn_delete_workspace":
{ Args: { "p_ai_lenser_id": string }; Returns: undefined
                           },
"fn_discard_upload":
{ Args: { "p_upload_id": string }; Returns: undefined
                           },
"fn_dispatch_team_run":
{ Args: { "p_input"?: Json,"p_workflow_id": string }; Returns: string
                           },
"fn_exchange_calls":
{ Args: { "p_holding"?: (string)[],"p_limit"?: number,"p_replies"?: Json,"p_runner_id": string }; Returns: Json
                           },
"fn_export_evaluation_results":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_run_id": string }; Returns: Json
                           },
"fn_export_results_as_json":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_run_id": string }; Returns: Json
                           },
"fn_extract_and_validate":
{ Args: { "p_evaluation_id": string }; Returns: string
                           },
"fn_get_case_history":
{ Args: { "p_case_id": string,"p_with_run_id"?: string }; Returns: Json
                           },
"fn_get_case_result":
{ Args: { "p_result_id": string }; Returns: Json
                           },
"fn_get_comparison_script":
{ Args: { "p_run_id": string }; Returns: string
                           },
"fn_get_evaluation":
{ Args: { "p_evaluation_id": string }; Returns: Json
                           },
"fn_get_evaluation_baseline":
{ Args: { "p_evaluation_id": string }; Returns: Json
                           },
"fn_get_evaluation_case":
{ Args: { "p_case_id": string }; Returns: Json
                           },
"fn_get_evaluation_results":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_only_failed"?: boolean,"p_run_id": string }; Returns: Json
                           },
"fn_get_evaluation_run":
{ Args: { "p_run_id": string }; Returns: Json
                           },
"fn_get_evaluation_webhook":
{ Args: { "p_evaluation_id": string }; Returns: Json
                           },
"fn_get_result_document":
{ Args: { "p_result_id": string }; Returns: Json
                           },
"fn_get_review_queue":
{ Args: { "p_criterion"?: string,"p_limit"?: number,"p_run_id": string }; Returns: Json
                           },
"fn_get_review_summary":
{ Args: { "p_run_id": string }; Returns: Json
                           },
"fn_get_run_verdicts":
{ Args: { "p_run_ids": (string)[] }; Returns: Json
                           },
"fn_get_target":
{ Args: { "p_target_id": string }; Returns: Json
                           },
"fn_get_task":
{ Args: { "p_task_id": string }; Returns: Json
                           },
"fn_get_team_run":
{ Args: { "p_team_run_id": string }; Returns: Json
                           },
"fn_get_team_run_graph":
{ Args: { "p_team_run_id": string }; Returns: Json
                           },
"fn_get_validation_grid":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_order"?: string,"p_run_id": string }; Returns: Json
                           },
"fn_get_validation_scores":
{ Args: { "p_run_id": string }; Returns: Json
                           },
"fn_get_worker_status":
{ Args: Record<PropertyKey, never>; Returns: Json
                           },
"fn_group_failures":
{ Args: { "p_baseline_run_id"?: string,"p_run_id": string,"p_upload_id"?: string }; Returns: Json
                           },
"fn_import_evaluation_cases":
{ Args: { "p_evaluation_id": string,"p_replace"?: boolean,"p_upload_id": string }; Returns: Json
                           },
"fn_import_suite":
{ Args: { "p_ai_lenser_id"?: string,"p_cases_upload_id": string,"p_changes"?: Json,"p_name": string,"p_outputs_name"?: string,"p_outputs_upload_id"?: string,"p_personal"?: boolean,"p_run"?: Json,"p_scoring_rules"?: Json }; Returns: Json
                           },
"fn_list_case_changes":
{ Args: { "p_baseline_run_id"?: string,"p_change": string,"p_cursor"?: string,"p_limit"?: number,"p_run_id": string,"p_upload_id"?: string }; Returns: Json
                           },
"fn_list_cases_across_runs":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_only_differing"?: boolean,"p_run_ids": (string)[] }; Returns: Json
                           },
"fn_list_cases_at_version":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number,"p_version"?: number }; Returns: Json
                           },
"fn_list_cases_versions":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_disagreements":
{ Args: { "p_criterion"?: string,"p_cursor"?: string,"p_limit"?: number,"p_run_id": string }; Returns: Json
                           },
"fn_list_documents":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_target_id": string }; Returns: Json
                           },
"fn_list_evaluation_cases":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number,"p_search"?: string,"p_tag"?: string }; Returns: Json
                           },
"fn_list_evaluation_rubrics":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_evaluation_runs":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_evaluations":
{ Args: { "p_ai_lenser_id"?: string,"p_cursor"?: string,"p_is_ground_truth"?: boolean,"p_limit"?: number,"p_name"?: string }; Returns: Json
                           },
"fn_list_members":
{ Args: { "p_ai_lenser_id": string,"p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_models":
{ Args: { "p_ai_lenser_id"?: string,"p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_output_sets":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_reviews":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_result_id"?: string,"p_run_id": string }; Returns: Json
                           },
"fn_list_targets":
{ Args: { "p_ai_lenser_id"?: string,"p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_team_runs":
{ Args: { "p_cursor"?: string,"p_limit"?: number,"p_workflow_id": string }; Returns: Json
                           },
"fn_list_tokens":
{ Args: { "p_ai_lenser_id": string,"p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_version_changes":
{ Args: { "p_cursor"?: string,"p_evaluation_id": string,"p_limit"?: number,"p_version": number }; Returns: Json
                           },
"fn_list_workflows":
{ Args: { "p_ai_lenser_id"?: string,"p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_list_workspaces":
{ Args: { "p_cursor"?: string,"p_limit"?: number }; Returns: Json
                           },
"fn_map_columns":
{ Args: { "p_columns": Json,"p_prompts": Json }; Returns: string
                           },
"fn_prune_evaluation_runs":
{ Args: { "p_before"?: string,"p_dry_run"?: boolean,"p_evaluation_id": string,"p_keep"?: number }; Returns: Json
                           },
"fn_queue_evaluation_run":
{ Args: { "p_concurrency"?: number,"p_evaluation_id": string,"p_iterations"?: number,"p_model_id"?: string,"p_options"?: Json,"p_output_set_id"?: string }; Returns: string
                           },
"fn_rank_runs":
{ Args: { "p_baseline_run_id"?: string,"p_run_ids": (string)[] }; Returns: Json
                           },
"fn_register_runner":
{ Args: { "p_ai_lenser_id"?: string,"p_runner_id": string,"p_stand_by"?: Json }; Returns: undefined
                           },
"fn_remove_member":
{ Args: { "p_ai_lenser_id": string,"p_lenser_id": string }; Returns: Json
                           },
"fn_remove_runner":
{ Args: { "p_runner_id": string }; Returns: undefined
                           },
"fn_rename_workspace":
{ Args: { "p_ai_lenser_id": string,"p_name": string }; Returns: Json
                           },
"fn_rescore_run":
{ Args: { "p_options"?: Json,"p_run_id": string }; Returns: string
                           },
"fn_restore_cases_version":
{ Args: { "p_evaluation_id": string,"p_version": number }; Returns: Json
                           },
"fn_revoke_token":
{ Args: { "p_token_id": string }; Returns: Json
                           },
"fn_run_evaluation":
{ Args: { "p_evaluation_id": string,"p_model_id"?: string }; Returns: string
                           },
"fn_save_reviews":
{ Args: { "p_random"?: boolean,"p_reviews": Json,"p_run_id": string }; Returns: Json
                           },
"fn_search_results":
{ Args: { "p_baseline_run_id"?: string,"p_cursor"?: string,"p_filter"?: Json,"p_limit"?: number,"p_run_id": string }; Returns: Json
                           },
"fn_set_document_id":
{ Args: { "p_document_id": string,"p_user_defined_id": string }; Returns: undefined
                           },
"fn_set_evaluation_baseline":
{ Args: { "p_evaluation_id": string,"p_run_id": string }; Returns: Json
                           },
"fn_set_evaluation_webhook":
{ Args: { "p_evaluation_id": string,"p_format"?: string,"p_url": string }; Returns: Json
                           },
"fn_set_ground_truth_cell":
{ Args: { "p_case_id": string,"p_cell": Json,"p_prompt": string }; Returns: Json
                           },
"fn_set_member":
{ Args: { "p_ai_lenser_id": string,"p_email": string,"p_role": string }; Returns: Json
                           },
"fn_trigger_post_run_evaluations":
{ Args: { "p_team_run_id": string,"p_workflow_id": string }; Returns: string[]
                           },
"fn_try_criteria":
{ Args: { "p_criteria": Json,"p_evaluation_id": string,"p_sample": Json }; Returns: string
                           },
"fn_try_judge":
{ Args: { "p_changes": Json,"p_options"?: Json,"p_run_id": string }; Returns: string
                           },
"fn_try_target":
{ Args: { "p_case": Json,"p_model_id"?: string,"p_target_id": string }; Returns: string
                           },
"fn_unassign_workflow":
{ Args: { "p_assignment_id": string }; Returns: undefined
                           },
"fn_undo_reviews":
{ Args: { "p_batch_id"?: string,"p_run_id": string }; Returns: number
                           },
"fn_update_evaluation":
{ Args: { "p_changes": Json,"p_evaluation_id": string }; Returns: Json
                           },
"fn_update_evaluation_case":
{ Args: { "p_case_id": string,"p_changes": Json }; Returns: Json
                           },
"fn_update_model":
{ Args: { "p_model": Json,"p_model_id": string }; Returns: Json
                           },
"fn_update_target":
{ Args: { "p_definition": Json,"p_name": string,"p_target_id": string }; Returns: Json
                           },
"fn_upload_rows":
{ Args: { "p_rows": Json,"p_rows_before"?: number,"p_upload_id"?: string }; Returns: string
                           }
          }
          Enums: {
            [_ in never]: never
          }
          CompositeTypes: {
            [_ in never]: never
          }
        }
}

type DatabaseWithoutInternals = Omit<Database, '__InternalSupabase'>

type DefaultSchema = DatabaseWithoutInternals[Extract<keyof Database, "public">]

export type Tables<
  DefaultSchemaTableNameOrOptions extends
    | keyof (DefaultSchema["Tables"] & DefaultSchema["Views"])
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof (DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"] &
        DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Views"])
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? (DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"] &
      DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Views"])[TableName] extends {
      Row: infer R
    }
    ? R
    : never
  : DefaultSchemaTableNameOrOptions extends keyof (DefaultSchema["Tables"] & DefaultSchema["Views"])
  ? (DefaultSchema["Tables"] & DefaultSchema["Views"])[DefaultSchemaTableNameOrOptions] extends {
      Row: infer R
    }
    ? R
    : never
  : never

export type TablesInsert<
  DefaultSchemaTableNameOrOptions extends
    | keyof DefaultSchema["Tables"]
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"]
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"][TableName] extends {
      Insert: infer I
    }
    ? I
    : never
  : DefaultSchemaTableNameOrOptions extends keyof DefaultSchema["Tables"]
  ? DefaultSchema["Tables"][DefaultSchemaTableNameOrOptions] extends {
      Insert: infer I
    }
    ? I
    : never
  : never

export type TablesUpdate<
  DefaultSchemaTableNameOrOptions extends
    | keyof DefaultSchema["Tables"]
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"]
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"][TableName] extends {
      Update: infer U
    }
    ? U
    : never
  : DefaultSchemaTableNameOrOptions extends keyof DefaultSchema["Tables"]
  ? DefaultSchema["Tables"][DefaultSchemaTableNameOrOptions] extends {
      Update: infer U
    }
    ? U
    : never
  : never

export type Enums<
  DefaultSchemaEnumNameOrOptions extends
    | keyof DefaultSchema["Enums"]
    | { schema: keyof DatabaseWithoutInternals },
  EnumName extends DefaultSchemaEnumNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaEnumNameOrOptions["schema"]]["Enums"]
    : never = never
> = DefaultSchemaEnumNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaEnumNameOrOptions["schema"]]["Enums"][EnumName]
  : DefaultSchemaEnumNameOrOptions extends keyof DefaultSchema["Enums"]
  ? DefaultSchema["Enums"][DefaultSchemaEnumNameOrOptions]
  : never

export type CompositeTypes<
  PublicCompositeTypeNameOrOptions extends
    | keyof DefaultSchema["CompositeTypes"]
    | { schema: keyof DatabaseWithoutInternals },
  CompositeTypeName extends PublicCompositeTypeNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[PublicCompositeTypeNameOrOptions["schema"]]["CompositeTypes"]
    : never = never
> = PublicCompositeTypeNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[PublicCompositeTypeNameOrOptions["schema"]]["CompositeTypes"][CompositeTypeName]
  : PublicCompositeTypeNameOrOptions extends keyof DefaultSchema["CompositeTypes"]
  ? DefaultSchema["CompositeTypes"][PublicCompositeTypeNameOrOptions]
  : never

export const Constants = {
  "public": {
          Enums: {
            
          }
        }
} as const
